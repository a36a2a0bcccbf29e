package dev.tallygate.server.local;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The contents of {@code connection.json}: how to reach a running server.
 *
 * @param jdbc a JDBC URL with the owner's login
 * @param postgres a {@code postgresql://} URL with the read-only analyst's login
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Connection(
    @Nullable String url,
    @Nullable String adminKey,
    @Nullable String kafka,
    @Nullable String schemaRegistry,
    @Nullable String jdbc,
    @Nullable String postgres) {
  public static final String FILE = "connection.json";

  private static final ObjectMapper JSON = new ObjectMapper();

  public static Connection read(Path file) throws IOException {
    try {
      return JSON.readValue(Files.readAllBytes(file), Connection.class);
    } catch (JsonProcessingException e) {
      // Jackson's message quotes the file, which holds secrets.
      throw new IOException(file + " is damaged; restart the server to write it again");
    }
  }

  public void write(Path file) throws IOException {
    Secrets.write(file, JSON.writerWithDefaultPrettyPrinter().writeValueAsString(this) + "\n");
  }

  @Override
  public String toString() {
    return "Connection[url=" + url + ", kafka=" + kafka + "]";
  }
}
