package dev.tallygate.server.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The servers that this user runs on this machine, so that commands find them from anywhere. */
public final class LocalServers {
  private static final Logger LOG = LoggerFactory.getLogger(LocalServers.class);

  private final Path directory;

  /** Keeps one file for each server, named by its process id, under {@code XDG_STATE_HOME}. */
  public LocalServers(Map<String, String> environment) {
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    directory =
        Path.of(environment.getOrDefault("XDG_STATE_HOME", home + "/.local/state"), "tallygate");
  }

  /** Lists this process until the result is closed. A server runs as well without being listed. */
  public AutoCloseable announce(Path connectionFile) {
    Path entry = directory.resolve(Long.toString(ProcessHandle.current().pid()));
    try {
      Files.createDirectories(directory);
      Secrets.write(entry, connectionFile.toString());
      return () -> Files.deleteIfExists(entry);
    } catch (IOException e) {
      LOG.debug("Cannot write to {}; commands will need --data or --url", directory, e);
      return () -> {};
    }
  }

  /** The connection files of the servers that are running, latest started first. */
  public List<Path> running() throws IOException {
    Map<Instant, Path> found = new TreeMap<>(Comparator.reverseOrder());
    if (Files.isDirectory(directory)) {
      try (Stream<Path> entries = Files.list(directory)) {
        for (Path entry :
            entries.filter(e -> e.getFileName().toString().matches("\\d{1,18}")).toList()) {
          Path file = Path.of(Files.readString(entry));
          if (ProcessHandle.of(Long.parseLong(entry.getFileName().toString())).isPresent()
              && Files.exists(file)) {
            found.put(Files.getLastModifiedTime(entry).toInstant(), file);
          } else {
            Files.deleteIfExists(entry);
          }
        }
      }
    }
    return List.copyOf(found.values());
  }
}
