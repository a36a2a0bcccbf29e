package dev.tallygate.server.node;

import com.google.common.net.HostAndPort;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;

/**
 * The names of a node's port.
 *
 * @param advertised the host and port for other nodes
 * @param url for commands on this machine
 */
record Addresses(InetSocketAddress listening, String advertised, String url) {
  static Addresses of(NodeOptions options) throws IOException {
    if (new InetSocketAddress(options.host, 0).isUnresolved()) {
      throw Refusal.invalid(
          "invalid_flags",
          "--host: " + Refusal.quote(options.host) + " is not an address of this machine");
    }
    int port = Ports.require("--port", options.host, options.port);
    InetSocketAddress listening = new InetSocketAddress(options.host, port);
    boolean everywhere = listening.getAddress().isAnyLocalAddress();
    String named =
        options.advertise != null
            ? options.advertise
            : everywhere ? InetAddress.getLocalHost().getHostName() : options.host;
    String advertised = withPort(named, port);
    // A certificate is issued for the advertised name.
    String url =
        options.tls.enabled()
            ? "https://" + advertised
            : "http://" + withPort(everywhere ? Ports.LOOPBACK : options.host, port);
    return new Addresses(listening, advertised, url);
  }

  private static String withPort(String address, int port) {
    try {
      String whole = HostAndPort.fromString(address).withDefaultPort(port).toString();
      if (URI.create("http://" + whole).getPort() > 0 && !whole.contains("/")) {
        return whole;
      }
      throw new IllegalArgumentException(whole);
    } catch (IllegalArgumentException e) {
      throw Refusal.invalid(
          "invalid_flags",
          "--advertise: expected HOST or HOST:PORT, not " + Refusal.quote(address));
    }
  }
}
