package dev.tallygate.server.command.books;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import dev.tallygate.server.json.ProtoJsonWriter;
import picocli.CommandLine.Option;

/** The {@code --format} flag. */
final class FormatOption {
  enum Style {
    TABLE,
    CSV,
    JSON
  }

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), csv or json.")
  Style style = Style.TABLE;

  static String json(Message message) {
    return new String(ProtoJsonWriter.write(message), UTF_8);
  }
}
