package dev.tallygate.server.node;

import dev.tallygate.reconciler.abuse.AbuseWatch;
import dev.tallygate.reconciler.alert.AlertLog;
import dev.tallygate.reconciler.alert.AlertStore;
import dev.tallygate.reconciler.alert.Courier;
import dev.tallygate.reconciler.anomaly.NightlyScan;
import dev.tallygate.reconciler.anomaly.SurgeWatch;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.feed.Follower;
import dev.tallygate.reconciler.nightly.NightlyStep;
import dev.tallygate.reconciler.review.Appeals;
import dev.tallygate.reconciler.review.Findings;
import dev.tallygate.reconciler.review.Suspensions;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.KafkaCluster;
import dev.tallygate.topics.Publisher;
import dev.tallygate.topics.Topics;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.ReviewGrpc;
import java.time.Clock;
import java.util.List;

/** Watches usage for anomalies and abuse, delivers alerts, and serves their review. */
final class WatchPart {
  private WatchPart() {}

  /** Returns its share of the nightly job. */
  static List<NightlyStep> install(
      Wiring node, Database database, Publisher publisher, PolicyLog policy) {
    Resources resources = node.resources();
    KafkaCluster kafka = node.kafka();
    Clock clock = node.clock();

    AlertStore store = new AlertStore(database, policy::current, clock);
    resources.add(Courier.start(database, policy::current, System.getenv(), clock, node.metrics()));
    List<Follower> followers =
        List.of(
            Follower.start(
                kafka,
                AbuseWatch.GROUP,
                AbuseWatch.TOPICS,
                new AbuseWatch(policy::current, policy::put, publisher::alert, clock)),
            Follower.start(
                kafka,
                SurgeWatch.GROUP,
                SurgeWatch.TOPICS,
                new SurgeWatch(database, policy::current, publisher::alert, clock)),
            Follower.start(
                kafka, AlertLog.GROUP, List.of(Topics.ALERTS), new AlertLog(node.metrics())),
            Follower.start(kafka, AlertStore.GROUP, List.of(Topics.ALERTS), store));
    followers.forEach(resources::add);
    // Closed first, so that they wind down side by side.
    resources.add(() -> followers.forEach(Follower::stop));
    serve(node, database, policy);
    return List.of(
        new NightlyScan(database, policy::current, store, publisher::alert), store::prune);
  }

  private static void serve(Wiring node, Database database, PolicyLog policy) {
    Workers workers = node.resources().add(new Workers("review", 2));
    Findings findings = new Findings(database, node.clock());
    Suspensions suspensions = new Suspensions(policy, node.clock());
    Appeals appeals = new Appeals(database, suspensions, node.clock());
    node.api()
        .rpc(ReviewGrpc.getListAnomaliesMethod(), workers.serving(findings::anomalies))
        .rpc(ReviewGrpc.getResolveAnomalyMethod(), workers.serving(findings::resolve))
        .rpc(ReviewGrpc.getListAlertsMethod(), workers.serving(findings::alerts))
        .rpc(ReviewGrpc.getListSuspensionsMethod(), suspensions::list)
        .rpc(ReviewGrpc.getLiftSuspensionMethod(), suspensions::lift)
        .rpc(ReviewGrpc.getCreateAppealMethod(), workers.serving(appeals::create))
        .rpc(ReviewGrpc.getListAppealsMethod(), workers.serving(appeals::list))
        .rpc(ReviewGrpc.getResolveAppealMethod(), workers.serving(appeals::resolve));
  }
}
