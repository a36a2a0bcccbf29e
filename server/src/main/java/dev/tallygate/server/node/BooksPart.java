package dev.tallygate.server.node;

import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.feed.Chore;
import dev.tallygate.reconciler.nightly.Nightly;
import dev.tallygate.reconciler.nightly.ReconciliationService;
import dev.tallygate.reconciler.nightly.RunGauges;
import dev.tallygate.reconciler.nightly.Schedule;
import dev.tallygate.reconciler.query.ReportsService;
import dev.tallygate.reconciler.sync.FoldLag;
import dev.tallygate.reconciler.sync.Sync;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.PipelineLag;
import dev.tallygate.v1.ReconciliationGrpc;
import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps Postgres in step with the ledger, checks it every night, and answers from it. */
final class BooksPart {
  private static final Logger LOG = LoggerFactory.getLogger(BooksPart.class);
  private static final Duration SCHEDULE_PAUSE = Duration.ofSeconds(15);

  private BooksPart() {}

  static void install(Wiring node, Database database, PolicyLog policy, Nightly.Hooks hooks) {
    Sync sync =
        node.resources()
            .add(new Sync(node.kafka(), database, policy::current, policy::history, node.clock()));
    sync.follow();
    Gauge.builder("tallygate.sync.lag", sync::lag)
        .description("Offsets on their way to Postgres")
        .register(node.metrics());

    Nightly nightly =
        new Nightly(node.kafka(), database, sync, policy::current, hooks, node.clock());
    Schedule schedule = new Schedule(node.options().reconcileAt);
    node.resources()
        .add(
            new Chore(
                "nightly run",
                SCHEDULE_PAUSE,
                () ->
                    nightly
                        .runIfDue(schedule)
                        .ifPresent(
                            run ->
                                LOG.info(
                                    "Nightly run {} is {}: {} days checked, {} rows drifted",
                                    run.getId(),
                                    run.getStatus(),
                                    run.getDaysChecked(),
                                    run.getDriftedRows()))));
    node.resources()
        .add(
            new Chore(
                "reading of the last run",
                SCHEDULE_PAUSE,
                new RunGauges(database, node.clock(), node.metrics())::refresh));

    ReconciliationService runs =
        node.resources().add(new ReconciliationService(database, sync, nightly));
    node.api()
        .rpc(ReconciliationGrpc.getSyncMethod(), runs::sync)
        .rpc(ReconciliationGrpc.getReconcileMethod(), runs::reconcile)
        .rpc(ReconciliationGrpc.getRebuildMethod(), runs::rebuild)
        .rpc(ReconciliationGrpc.getListRunsMethod(), runs::listRuns)
        .rpc(ReconciliationGrpc.getGetRunMethod(), runs::getRun);
    ReportRoutes.install(
        node.api(),
        node.resources()
            .add(
                new ReportsService(
                    database,
                    policy::current,
                    () ->
                        PipelineLag.newBuilder()
                            .setFold(FoldLag.of(node.kafka()))
                            .setPostgres(sync.lag())
                            .build(),
                    node.clock())));
  }
}
