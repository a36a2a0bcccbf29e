package dev.tallygate.server.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.security.auth.module.UnixSystem;
import dev.tallygate.server.local.DataDirectory;
import io.zonky.test.db.postgres.embedded.DefaultPostgresBinaryResolver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * The Postgres programs for this machine, unpacked from the class path, and the way to run them.
 */
final class PostgresPrograms {
  private final Path home;

  private PostgresPrograms(Path home) {
    this.home = home;
  }

  /**
   * Unpacks the programs once into the user's cache or, where there is none, into {@code spare}.
   */
  static PostgresPrograms install(Path spare) throws IOException {
    byte[] archive = archive();
    CRC32 checksum = new CRC32();
    checksum.update(archive);
    Path home = cache(spare).resolve("postgres-" + Long.toHexString(checksum.getValue()));
    if (!Files.isDirectory(home)) {
      Path draft = Files.createTempDirectory(home.getParent(), "unpacking");
      try {
        unpack(archive, draft);
        Files.move(draft, home, StandardCopyOption.ATOMIC_MOVE);
      } catch (FileSystemException e) {
        // Another server may have finished unpacking first.
        if (!Files.isDirectory(home)) {
          throw e;
        }
      } finally {
        DataDirectory.deleteTree(draft);
      }
    }
    return new PostgresPrograms(home);
  }

  private static byte[] archive() throws IOException {
    String system =
        System.getProperty("os.name").startsWith("Mac") ? "Darwin" : System.getProperty("os.name");
    String machine = System.getProperty("os.arch").replace("amd64", "x86_64");
    try (InputStream in = DefaultPostgresBinaryResolver.INSTANCE.getPgBinary(system, machine)) {
      return in.readAllBytes();
    } catch (IllegalStateException e) {
      throw new IOException(
          "there is no embedded Postgres for "
              + system
              + " on "
              + machine
              + "; name a server with --postgres",
          e);
    }
  }

  private static Path cache(Path spare) throws IOException {
    Map<String, String> environment = System.getenv();
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    Path cache = Path.of(environment.getOrDefault("XDG_CACHE_HOME", home + "/.cache"), "tallygate");
    boolean usable = cache.isAbsolute() && (cache.toFile().mkdirs() || Files.isWritable(cache));
    return usable ? cache : Files.createDirectories(spare);
  }

  private static void unpack(byte[] archive, Path into) throws IOException {
    try (var tar =
        new TarArchiveInputStream(new XZInputStream(new ByteArrayInputStream(archive)))) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        Path file = entry.resolveIn(into);
        Files.createDirectories(entry.isDirectory() ? file : file.getParent());
        if (entry.isSymbolicLink()) {
          Files.createSymbolicLink(file, Path.of(entry.getLinkName()));
        } else if (!entry.isDirectory()) {
          Files.copy(tar, file);
          Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
        }
      }
    }
  }

  /** Runs one of the programs to its end; a failure carries the last thing that it said. */
  void run(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    if (new UnixSystem().getUid() == 0) {
      // Postgres refuses to run as root. In a user namespace it is nobody, without capabilities,
      // and still owns root's files.
      command.addAll(List.of("unshare", "--user"));
    }
    command.add(home.resolve("bin").resolve(program).toString());
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(home.toFile()).redirectErrorStream(true);
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("PG") || name.startsWith("TALLYGATE_"));
    builder.environment().put("LC_ALL", "C");
    Process process = builder.start();
    String said =
        new String(process.getInputStream().readAllBytes(), UTF_8).strip().replaceAll("\\s+", " ");
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          said.startsWith("unshare:")
              ? "Postgres cannot run as root here ("
                  + said
                  + "); run as an ordinary user, or name a server with --postgres"
              : "the embedded Postgres failed: "
                  + said.substring(Math.max(0, said.length() - 400)));
    }
  }
}
