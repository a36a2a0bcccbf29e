package dev.tallygate.ingest.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextFileTest {
  private static final String TEXT = "team: Müller café\nmax: 5\n";
  @TempDir Path folder;

  private String save(byte[] bytes) throws IOException {
    return Files.write(folder.resolve("input"), bytes).toString();
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    }
    return out.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-8,false",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "windows-1252,false",
    "windows-1250,false"
  })
  void findsTheEncodingOfPlainAndGzippedFiles(Charset charset, boolean mark) throws IOException {
    byte[] bytes = ((mark ? "\ufeff" : "") + TEXT).getBytes(charset);
    assertThat(TextFile.read(save(bytes), null)).isEqualTo(TEXT);
    assertThat(TextFile.read(save(gzip(bytes)), null)).isEqualTo(TEXT);
    assertThat(TextFile.decode(bytes)).isEqualTo(TEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\r"})
  void evensOutLineEnds(String end) throws IOException {
    assertThat(TextFile.read(save(TEXT.replace("\n", end).getBytes(UTF_8)), null)).isEqualTo(TEXT);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251,Отдел",
    "GBK,研究部",
    "Shift_JIS,営業部",
    "x-windows-949,연구소",
    "windows-1250,Počta",
    "windows-1252,Peña"
  })
  void asksForACodePageThatTheBytesLeaveOpen(Charset charset, String team) throws IOException {
    String text = "max: 5\nteam: " + team + "\n";
    String file = save(text.getBytes(charset));
    assertThatThrownBy(() -> TextFile.read(file, null))
        .hasMessageContainingAll("line 2", "--encoding");
    assertThat(TextFile.read(file, charset)).isEqualTo(text);
  }

  @Test
  void anUnknownCodePageInACommentDoesNotMatter() throws IOException {
    assertThat(TextFile.read(save("max: 5 # año\n".getBytes(Encoding.WESTERN)), null))
        .isEqualTo("max: 5 # a?o\n");
  }

  @Test
  void dropsACodeFenceAndKeepsLineNumbers() throws IOException {
    assertThat(TextFile.read(save("```yaml\nmax: 5\n```\n".getBytes(UTF_8)), null))
        .isEqualTo("\nmax: 5\n\n");
  }

  @Test
  void namesWhatIsWrongWithAFile() throws IOException {
    String cut = save(Arrays.copyOf(gzip(TEXT.getBytes(UTF_8)), 20));
    assertThatThrownBy(() -> TextFile.read(cut, null)).hasMessageContaining("cut short");
    String workbook = save(new byte[] {'P', 'K', 3, 4, 0});
    assertThatThrownBy(() -> TextFile.read(workbook, null)).hasMessageContaining("workbook");
    assertThatThrownBy(() -> TextFile.read(folder.toString(), null))
        .hasMessageContaining("is a directory");
    assertThatThrownBy(() -> TextFile.read(folder.resolve("none").toString(), null))
        .hasMessageContaining("no such file");
  }
}
