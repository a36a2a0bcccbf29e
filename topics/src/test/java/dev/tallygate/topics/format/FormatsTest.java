package dev.tallygate.topics.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.history.AuditRecord;
import dev.tallygate.ledger.history.LedgerEntry;
import dev.tallygate.schemas.ConfluentFrame;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FormatsTest {
  private static final Formats FORMATS = Formats.BUILT_IN;

  record Case<T>(Format<T> format, T value) {
    byte[] bytes() {
      return format.encode(value);
    }

    @Override
    public String toString() {
      return format.topic();
    }
  }

  static List<Case<?>> cases() {
    return List.of(
        new Case<>(FORMATS.ledger(), Samples.ENTRY),
        new Case<>(FORMATS.totals(), Samples.TOTALS),
        new Case<>(FORMATS.audit(), Samples.AUDIT),
        new Case<>(FORMATS.alerts(), Samples.ALERT),
        new Case<>(FORMATS.rejected(), Samples.REJECTED));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void storedBytesOfTheFirstReleaseStillRead(Case<?> sample) throws IOException {
    byte[] golden = HexFormat.of().parseHex(golden(sample + ".hex").replaceAll("\\s", ""));

    assertThat(sample.format().decode(golden)).isEqualTo(sample.value());
    assertThat(sample.bytes()).isEqualTo(golden);
  }

  @Test
  void acceptedEventsOfTheFirstReleaseStillRead() throws IOException {
    assertThat(
            EventFormat.decode(
                HexFormat.of().parseHex(golden("usage.accepted.hex").replaceAll("\\s", ""))))
        .isEqualTo(Samples.EVENT);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void avroFindsEachValueUnderItsName(Case<?> sample) throws IOException {
    assertThat(stockRead(sample.format(), sample.bytes()).toString())
        .isEqualTo(golden(sample + ".json").strip());
  }

  @ParameterizedTest
  @MethodSource("cases")
  void recordsThatAvroWritesInSizedBlocksRead(Case<?> sample) throws IOException {
    GenericRecord record = stockRead(sample.format(), sample.bytes());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(ConfluentFrame.header(99));
    BinaryEncoder encoder =
        new EncoderFactory().configureBlockSize(64).blockingBinaryEncoder(bytes, null);
    new GenericDatumWriter<GenericRecord>(record.getSchema()).write(record, encoder);
    encoder.flush();

    assertThat(sample.format().decode(bytes.toByteArray())).isEqualTo(sample.value());
  }

  @ParameterizedTest
  @MethodSource("cases")
  void everyTruncationIsNamedAsDamage(Case<?> sample) {
    byte[] bytes = sample.bytes();
    for (int length = 0; length < bytes.length; length++) {
      byte[] cut = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> sample.format().decode(cut))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageFindingMatch("ends early|zero byte");
    }
  }

  @Test
  void aNewerFormatAsksForAnUpgrade() {
    byte[] bytes = FORMATS.ledger().encode(Samples.ENTRY);
    bytes[ConfluentFrame.HEADER] = 4;

    assertThatThrownBy(() -> FORMATS.ledger().decode(bytes))
        .hasMessageContainingAll("format 2", "upgrade");
  }

  @Test
  void schemasListTheSymbolsInTheOrderOfTheEnums() {
    assertThat(symbols(FORMATS.ledger(), "origin")).isEqualTo(Arrays.toString(Origin.values()));
    assertThat(symbols(FORMATS.audit(), "kind"))
        .isEqualTo(Arrays.toString(AuditRecord.Kind.values()));
    assertThat(symbols(FORMATS.alerts(), "kind")).isEqualTo(Arrays.toString(Alert.Kind.values()));
  }

  @Test
  void randomEntriesComeBackAndAreValidAvro() throws IOException {
    Random random = new Random(7);
    for (int i = 0; i < 300; i++) {
      Provenance.Outcome outcome =
          random.nextBoolean()
              ? null
              : new Provenance.Outcome(
                  random.nextBoolean(), random.nextBoolean() ? null : amount(random));
      Map<String, Amount> quantities = new HashMap<>();
      for (int metric = random.nextInt(4); metric > 0; metric--) {
        quantities.put(text(random), amount(random));
      }
      Event event =
          new Event(
              new Identity(text(random), text(random), text(random)),
              random.nextBoolean() ? null : text(random),
              random.nextLong(),
              quantities,
              Map.of(text(random), text(random)),
              Map.of(),
              Map.of(),
              random.nextLong(),
              new Provenance(
                  Origin.values()[i % Origin.values().length],
                  i,
                  random.nextBoolean(),
                  random.nextBoolean(),
                  text(random),
                  "",
                  outcome));
      LedgerEntry entry = new LedgerEntry(random.nextLong(), i, event);
      byte[] bytes = FORMATS.ledger().encode(entry);

      assertThat(FORMATS.ledger().decode(bytes)).isEqualTo(entry);
      assertThat(EventFormat.decode(EventFormat.encode(event))).isEqualTo(event);
      assertThat(stockRead(FORMATS.ledger(), bytes).get("fingerprint"))
          .isEqualTo(event.fingerprint());
    }
  }

  @Test
  void aRegistrysIdsGoIntoTheFrame() {
    Formats formats =
        Formats.registered(
            (subject, schema) ->
                subject.equals("usage.alerts-value") && schema.contains("\"Alert\"") ? 100_001 : 5);

    assertThat(formats.alerts().encode(Samples.ALERT)).startsWith(0, 0, 1, 0x86, 0xA1);
  }

  private static Amount amount(Random random) {
    Amount amount =
        Amount.of(
            new BigDecimal(
                new BigInteger(random.nextInt(100), random),
                random.nextBoolean() ? 0 : random.nextInt(13)));
    return random.nextBoolean() ? amount : amount.negate();
  }

  private static String text(Random random) {
    return random
        .ints(random.nextInt(120), 0, 4)
        .mapToObj(List.of("a", "é", "\0", "🚀")::get)
        .collect(Collectors.joining());
  }

  private static String symbols(Format<?> format, String field) {
    return new Schema.Parser()
        .parse(format.schema())
        .getField(field)
        .schema()
        .getEnumSymbols()
        .toString();
  }

  private static GenericRecord stockRead(Format<?> format, byte[] framed) throws IOException {
    BinaryDecoder decoder =
        DecoderFactory.get()
            .binaryDecoder(
                framed, ConfluentFrame.HEADER, framed.length - ConfluentFrame.HEADER, null);
    GenericRecord record =
        new GenericDatumReader<GenericRecord>(new Schema.Parser().parse(format.schema()))
            .read(null, decoder);
    assertThat(decoder.isEnd()).isTrue();
    return record;
  }

  private static String golden(String name) throws IOException {
    try (InputStream file = FormatsTest.class.getResourceAsStream(name)) {
      return new String(file.readAllBytes(), UTF_8);
    }
  }
}
