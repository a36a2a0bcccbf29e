package dev.tallygate.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The boundaries between modules, and those that Maven's dependencies cannot hold. */
class ArchitectureTest {
  private static final List<String> MODULES =
      List.of(
          "schemas",
          "v1",
          "ledger",
          "topics",
          "ingest",
          "aggregator",
          "enforcer",
          "reconciler",
          "client",
          "server");
  private static JavaClasses code;

  @BeforeAll
  static void read() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    code =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(
                place -> !place.contains("/test/") && !place.contains("/dev/tallygate/v1/"))
            .importPackages("dev.tallygate");
  }

  @ParameterizedTest
  @CsvSource({
    "schemas, v1",
    "ledger, ''",
    "topics, schemas ledger",
    "ingest, schemas v1 ledger topics",
    "aggregator, schemas ledger topics",
    "enforcer, schemas v1 ledger topics aggregator",
    "reconciler, schemas v1 ledger topics",
    "client, v1"
  })
  void aModuleUsesOnlyThoseBelowIt(String module, String allowed) {
    String[] others =
        MODULES.stream()
            .filter(other -> !other.equals(module) && !List.of(allowed.split(" ")).contains(other))
            .map(other -> "dev.tallygate." + other + "..")
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("dev.tallygate." + module + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .check(code);
  }

  @Test
  void theRulesDoNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("dev.tallygate.ledger..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(nio\\.(file|channels)|sql|net\\.http)\\..*|java\\.io\\.File.*|java\\.net\\.(.*Socket|URL)|org\\.slf4j\\..*")
        .check(code);
  }

  @Test
  void theRulesAreToldTheTime() {
    noClasses()
        .that()
        .resideInAPackage("dev.tallygate.ledger..")
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "it reads a clock",
                call ->
                    call.getTarget()
                        .getFullName()
                        .matches(
                            "java\\.time\\.(\\w+\\.now|Clock\\.).*|java\\.lang\\.System\\.(currentTimeMillis|nanoTime).*")))
        .check(code);
  }

  @Test
  void oneClassUsesKafkasInternalApi() {
    noClasses()
        .that()
        .doNotHaveSimpleName("EmbeddedKafka")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "kafka..",
            "org.apache.kafka.metadata..",
            "org.apache.kafka.server..",
            "org.apache.kafka.storage..")
        .check(code);
  }

  @Test
  void theGatewayKnowsNoPartOfTheNode() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.tallygate.server.gateway..",
            "dev.tallygate.server.auth..",
            "dev.tallygate.server.json..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.tallygate.server.node..", "dev.tallygate.enforcer..", "dev.tallygate.reconciler..")
        .check(code);
  }

  @Test
  void theServersPackagesFormNoCycle() {
    slices().matching("dev.tallygate.server.(*)..").should().beFreeOfCycles().check(code);
  }
}
