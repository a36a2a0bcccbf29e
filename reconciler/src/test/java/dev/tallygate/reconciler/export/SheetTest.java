package dev.tallygate.reconciler.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SheetTest {
  private static Sheet sheet(String text, String number) {
    return new Sheet(
        List.of(Sheet.text("name"), Sheet.number("value")), List.of(List.of(text, number)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\uff1d1", "\tx"})
  void textThatCouldBeAFormulaIsMarkedAsText(String text) {
    assertThat(sheet(text, "-5").csv(false)).isEqualTo("'" + text + ",-5\n");
  }

  @Test
  void aSpreadsheetThatSplitsAtSemicolonsFindsNoFormulaEither() {
    assertThat(sheet("a;=1", "1").csv(false)).isEqualTo("a;'=1,1\n");
  }

  @Test
  void ordinaryTextIsLeftAloneAndHeadersAreUsersTextToo() {
    assertThat(sheet("gpt-4o, a=b", "1").csv(false)).isEqualTo("\"gpt-4o, a=b\",1\n");
    assertThat(new Sheet(List.of(Sheet.text("=x")), List.of()).csv(true)).isEqualTo("'=x\n");
  }

  @Test
  void aTableShowsControlCharactersInsteadOfSendingThem() {
    assertThat(sheet("a\u001b\nb", "7").table())
        .isEqualTo("name" + " ".repeat(12) + "value\na\\u001b\\u000ab      7\n");
  }
}
