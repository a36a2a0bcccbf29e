package dev.tallygate.reconciler.nightly;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Page;
import dev.tallygate.reconciler.sync.Sync;
import dev.tallygate.v1.GetRunRequest;
import dev.tallygate.v1.ListRunsRequest;
import dev.tallygate.v1.ListRunsResponse;
import dev.tallygate.v1.RebuildRequest;
import dev.tallygate.v1.ReconcileRequest;
import dev.tallygate.v1.ReconciliationRun;
import dev.tallygate.v1.SyncRequest;
import dev.tallygate.v1.SyncResponse;

/** The Reconciliation RPCs. Its methods wait for Postgres. */
public final class ReconciliationService {
  private static final int USUAL_RUNS = 30;

  private final Database database;
  private final Sync sync;
  private final Nightly nightly;

  public ReconciliationService(Database database, Sync sync, Nightly nightly) {
    this.database = database;
    this.sync = sync;
    this.nightly = nightly;
  }

  public SyncResponse sync(Caller caller, SyncRequest request) {
    sync.catchUp();
    return SyncResponse.getDefaultInstance();
  }

  public ReconciliationRun reconcile(Caller caller, ReconcileRequest request) {
    return nightly.run(request.getFull() ? Nightly.Kind.FULL : Nightly.Kind.MANUAL);
  }

  public ReconciliationRun rebuild(Caller caller, RebuildRequest request) {
    return nightly.run(Nightly.Kind.REBUILD);
  }

  public ListRunsResponse listRuns(Caller caller, ListRunsRequest request) {
    int count = Page.size(request.getPageSize(), USUAL_RUNS, Page.LONGEST_LIST);
    return ListRunsResponse.newBuilder()
        .addAllRuns(database.session(connection -> Runs.latest(connection, count)))
        .build();
  }

  public ReconciliationRun getRun(Caller caller, GetRunRequest request) {
    return database.session(connection -> Runs.withFindings(connection, request.getId()));
  }
}
