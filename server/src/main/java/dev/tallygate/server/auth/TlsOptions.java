package dev.tallygate.server.auth;

import static java.util.Objects.requireNonNull;

import com.linecorp.armeria.common.TlsKeyPair;
import com.linecorp.armeria.server.ServerBuilder;
import dev.tallygate.ledger.refusal.Refusal;
import io.netty.handler.ssl.ClientAuth;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that decide how a node's port is protected. */
public final class TlsOptions {
  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "The node's PEM certificate chain; turns TLS on.")
  private @Nullable Path certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "Its PEM private key, unencrypted.")
  private @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "PEM certificates that vouch for nodes (default: the system's).")
  private @Nullable Path authority;

  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description = "Accepts client certificates from these issuers as identities.")
  private @Nullable Path clientAuthority;

  @Option(
      names = "--allow-plaintext",
      description = "Allows listening beyond loopback without TLS.")
  private boolean allowPlaintext;

  public boolean enabled() {
    return certificate != null;
  }

  public @Nullable Path authority() {
    return authority == null ? null : authority.toAbsolutePath();
  }

  /** Checks the flags and their files, and returns the way to listen on the address. */
  public Consumer<ServerBuilder> listener(InetSocketAddress address) throws IOException {
    if (certificate == null && key == null && clientAuthority == null) {
      if (!address.getAddress().isLoopbackAddress() && !allowPlaintext) {
        throw Refusal.invalid(
            "invalid_flags",
            "--host "
                + address.getHostString()
                + " would send keys over the network in the clear; give --tls-cert and --tls-key, or --allow-plaintext");
      }
      return server -> server.http(address);
    }
    if (certificate == null || key == null) {
      throw Refusal.invalid("invalid_flags", "TLS needs both --tls-cert and --tls-key");
    }
    TlsKeyPair pair = keyPair(key, certificates("--tls-cert", certificate));
    List<X509Certificate> issuers =
        clientAuthority == null ? List.of() : certificates("--tls-client-ca", clientAuthority);
    if (authority != null) {
      certificates("--tls-ca", authority);
    }
    return server ->
        server
            .https(address)
            .tls(pair)
            .tlsCustomizer(
                tls -> {
                  if (!issuers.isEmpty()) {
                    tls.trustManager(issuers).clientAuth(ClientAuth.OPTIONAL);
                  }
                });
  }

  private TlsKeyPair keyPair(Path file, List<X509Certificate> chain) throws IOException {
    byte[] text = Files.readAllBytes(file);
    TlsKeyPair pair;
    try (InputStream certificates = Files.newInputStream(requireNonNull(certificate))) {
      pair = TlsKeyPair.of(new ByteArrayInputStream(text), certificates);
    } catch (RuntimeException e) {
      throw new IOException("--tls-key: " + file + " holds no unencrypted PEM private key", e);
    }
    if (!belongTogether(pair.privateKey(), chain.get(0))) {
      throw new IOException(
          "--tls-key: " + file + " is not the key of the first certificate in " + certificate);
    }
    return pair;
  }

  private static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
    try {
      String algorithm = certificate.getPublicKey().getAlgorithm();
      Signature signature =
          Signature.getInstance(
              switch (algorithm) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> algorithm;
              });
      signature.initSign(
          KeyFactory.getInstance(algorithm)
              .generatePrivate(new PKCS8EncodedKeySpec(key.getEncoded())));
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      return signature.verify(signed);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  private static List<X509Certificate> certificates(String flag, Path file) throws IOException {
    String none = flag + ": " + file + " holds no PEM certificate";
    try (InputStream in = Files.newInputStream(file)) {
      List<X509Certificate> found =
          CertificateFactory.getInstance("X.509").generateCertificates(in).stream()
              .map(X509Certificate.class::cast)
              .toList();
      if (found.isEmpty()) {
        throw new IOException(none);
      }
      return found;
    } catch (CertificateException e) {
      throw new IOException(none, e);
    }
  }
}
