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

    serve(node, new ReconciliationService(database, sync, nightly));
    ReportRoutes.install(
        node.api(),
        node.resources().add(new Workers("query", 4)),
        new ReportsService(
            database,
            policy::current,
            () ->
                PipelineLag.newBuilder()
                    .setFold(FoldLag.of(node.kafka()))
                    .setPostgres(sync.lag())
                    .build(),
            node.clock()));
  }

  private static void serve(Wiring node, ReconciliationService runs) {
    Workers runner = node.resources().add(new Workers("reconcile", 1));
    Workers workers = node.resources().add(new Workers("sync", 4));
    node.api()
        .rpc(ReconciliationGrpc.getSyncMethod(), workers.serving(runs::sync))
        .rpc(ReconciliationGrpc.getReconcileMethod(), runner.serving(runs::reconcile))
        .rpc(ReconciliationGrpc.getRebuildMethod(), runner.serving(runs::rebuild))
        .rpc(ReconciliationGrpc.getListRunsMethod(), workers.serving(runs::listRuns))
        .rpc(ReconciliationGrpc.getGetRunMethod(), workers.serving(runs::getRun));
  }
}
