package dev.tallygate.server.node;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.ServerCacheControl;
import com.linecorp.armeria.server.file.FileService;

/**
 * Serves the console's files. They hold no data: the pages ask the API, under the visitor's key.
 */
final class ConsolePart {
  private static final String PATH = "/console/";
  private static final String CONTENT_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

  private ConsolePart() {}

  static void install(Wiring node) {
    FileService files =
        FileService.builder(ConsolePart.class.getClassLoader(), "/dev/tallygate/console")
            .cacheControl(ServerCacheControl.REVALIDATED)
            .setHeader("Content-Security-Policy", CONTENT_POLICY)
            .setHeader("X-Content-Type-Options", "nosniff")
            .setHeader("Referrer-Policy", "no-referrer")
            .build();
    node.api()
        .publicPages(
            server ->
                server
                    .serviceUnder(PATH, files)
                    .service("/", (context, request) -> HttpResponse.ofRedirect(PATH)));
  }
}
