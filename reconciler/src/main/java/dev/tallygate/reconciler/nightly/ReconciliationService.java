package dev.tallygate.reconciler.nightly;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Page;
import dev.tallygate.reconciler.database.Workers;
import dev.tallygate.reconciler.sync.Sync;
import dev.tallygate.v1.GetRunRequest;
import dev.tallygate.v1.ListRunsRequest;
import dev.tallygate.v1.ListRunsResponse;
import dev.tallygate.v1.RebuildRequest;
import dev.tallygate.v1.ReconcileRequest;
import dev.tallygate.v1.ReconciliationRun;
import dev.tallygate.v1.SyncRequest;
import dev.tallygate.v1.SyncResponse;
import java.util.concurrent.CompletableFuture;

/** The Reconciliation RPCs. */
public final class ReconciliationService implements AutoCloseable {
  private static final int USUAL_RUNS = 30;

  private final Database database;
  private final Sync sync;
  private final Nightly nightly;
  private final Workers runner = new Workers("reconcile", 1);
  private final Workers workers = new Workers("sync", 4);

  public ReconciliationService(Database database, Sync sync, Nightly nightly) {
    this.database = database;
    this.sync = sync;
    this.nightly = nightly;
  }

  public CompletableFuture<SyncResponse> sync(Caller caller, SyncRequest request) {
    return workers.submit(
        () -> {
          sync.catchUp();
          return SyncResponse.getDefaultInstance();
        });
  }

  public CompletableFuture<ReconciliationRun> reconcile(Caller caller, ReconcileRequest request) {
    return runner.submit(
        () -> nightly.run(request.getFull() ? Nightly.Kind.FULL : Nightly.Kind.MANUAL));
  }

  public CompletableFuture<ReconciliationRun> rebuild(Caller caller, RebuildRequest request) {
    return runner.submit(() -> nightly.run(Nightly.Kind.REBUILD));
  }

  public CompletableFuture<ListRunsResponse> listRuns(Caller caller, ListRunsRequest request) {
    int count = Page.of(request.getPageSize(), "", USUAL_RUNS, Page.LONGEST_LIST).size();
    return workers.submit(
        () ->
            ListRunsResponse.newBuilder()
                .addAllRuns(database.session(connection -> Runs.latest(connection, count)))
                .build());
  }

  public CompletableFuture<ReconciliationRun> getRun(Caller caller, GetRunRequest request) {
    return workers.submit(
        () -> database.session(connection -> Runs.withFindings(connection, request.getId())));
  }

  @Override
  public void close() {
    runner.close();
    workers.close();
  }
}
