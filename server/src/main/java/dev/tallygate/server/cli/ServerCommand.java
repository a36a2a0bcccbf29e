package dev.tallygate.server.cli;

import static java.util.Objects.requireNonNull;

import dev.tallygate.server.local.Connection;
import dev.tallygate.server.local.LocalServers;
import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that talks to a server: the one named, or else the one running on this machine. */
public abstract class ServerCommand extends LocalCommand {
  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "The server (default: the one running here).")
  private @Nullable String url;

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "The key (default: the local server's admin key).")
  private @Nullable String key;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Picks the local server by its data directory.")
  private @Nullable Path data;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "PEM certificates to trust for an https server.")
  private @Nullable Path authority;

  protected abstract int run(Remote server) throws Exception;

  @Override
  protected int run() throws Exception {
    try (Remote server = connect()) {
      return run(server);
    }
  }

  /** For a command that needs its server only at times, and so overrides {@link #run()}. */
  protected final Remote connect() throws IOException {
    if (url != null && key != null) {
      return new Remote(address(url), key, authority);
    }
    List<Connection> local = localServers();
    if (url != null) {
      // A local key goes only to the server that it belongs to.
      URI wanted = address(url);
      for (Connection connection : local) {
        if (address(requireNonNull(connection.url()))
            .equals(address(wanted.toString().replace("//localhost", "//" + Ports.LOOPBACK)))) {
          return new Remote(wanted, requireNonNull(connection.adminKey()), authority);
        }
      }
      throw wrongUsage("--key (or TALLYGATE_KEY) is needed for " + wanted);
    }
    if (local.isEmpty()) {
      throw new IOException(
          "no server is running "
              + (data == null ? "here" : "in " + data)
              + "; start one with 'tallygate serve', or give --url and --key");
    }
    Connection found = local.get(0);
    if (local.size() > 1) {
      err()
          .println(
              "Several servers are running; using "
                  + found.url()
                  + ". Pick one with --data or --url.");
    }
    return new Remote(
        address(requireNonNull(found.url())),
        key != null ? key : requireNonNull(found.adminKey()),
        authority);
  }

  /** The one in {@code ./data} first, then the latest started. */
  private List<Connection> localServers() throws IOException {
    Path nearest = (data == null ? Path.of("data") : data).resolve(Connection.FILE);
    List<Path> files =
        new ArrayList<>(data == null ? new LocalServers(environment()).running() : List.of());
    if (Files.exists(nearest) && (files.isEmpty() || files.remove(nearest.toRealPath()))) {
      files.add(0, nearest);
    }
    List<Connection> servers = new ArrayList<>();
    for (Path file : files) {
      servers.add(Connection.read(file));
    }
    servers.removeIf(server -> server.url() == null);
    return servers;
  }

  private URI address(String text) {
    try {
      URI address =
          new URI((text.contains("://") ? text : "http://" + text).replaceFirst("/+$", ""));
      if (address.getHost() != null
          && address.getPath().isEmpty()
          && address.getUserInfo() == null
          && address.getScheme().matches("https?")) {
        return address;
      }
    } catch (URISyntaxException e) {
      throw wrongUsage("--url: " + e.getReason());
    }
    throw wrongUsage(
        "--url: expected an address such as http://127.0.0.1:7070, with no path or login");
  }
}
