package dev.tallygate.server.local;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** Checks and picks TCP ports before anything slow starts. */
public final class Ports {
  public static final String LOOPBACK = "127.0.0.1";

  // Below the range from which Linux and macOS give ports to outgoing connections, one of which
  // could otherwise take a port between its being picked and bound, or between two starts.
  private static final int FIRST_PICKED = 15_000;
  private static final int LAST_PICKED = 32_000;
  private static final int TRIES = 200;

  private Ports() {}

  /** The port that {@code flag} asks for, or a free one for 0; an error if it is taken. */
  public static int require(String flag, String host, int port) throws IOException {
    if (port < 0 || port > 65_535) {
      throw new IOException(flag + ": " + port + " is not a port from 0 to 65535");
    }
    if (port == 0) {
      return free();
    }
    try {
      bind(host, port);
      return port;
    } catch (IOException e) {
      throw new IOException(
          "cannot listen on "
              + host
              + ":"
              + port
              + " ("
              + e.getMessage()
              + "); choose another port with "
              + flag,
          e);
    }
  }

  /** The preferred loopback port if it is free, otherwise any other. */
  public static int preferably(int port) throws IOException {
    return port != 0 && isFree(port) ? port : free();
  }

  public static int free() throws IOException {
    for (int i = 0; i < TRIES; i++) {
      int port = ThreadLocalRandom.current().nextInt(FIRST_PICKED, LAST_PICKED);
      if (isFree(port)) {
        return port;
      }
    }
    throw new IOException("found no free port on " + LOOPBACK);
  }

  public static boolean isFree(int port) {
    try {
      bind(LOOPBACK, port);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static void bind(String host, int port) throws IOException {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(host, port));
    }
  }
}
