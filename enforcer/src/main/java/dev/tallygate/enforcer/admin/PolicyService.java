package dev.tallygate.enforcer.admin;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.PolicyFile;
import dev.tallygate.ledger.policy.document.Rewrite;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.topics.policy.Revision;
import dev.tallygate.v1.GetPolicyRequest;
import dev.tallygate.v1.GetVersionRequest;
import dev.tallygate.v1.ListVersionsRequest;
import dev.tallygate.v1.ListVersionsResponse;
import dev.tallygate.v1.PolicyChange;
import dev.tallygate.v1.PolicyDocument;
import dev.tallygate.v1.PolicyVersion;
import dev.tallygate.v1.RollbackRequest;
import dev.tallygate.v1.SetPolicyRequest;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The policy file as a whole, and its history. */
public final class PolicyService {
  private final Desk desk;

  public PolicyService(Desk desk) {
    this.desk = desk;
  }

  public CompletableFuture<PolicyDocument> get(Caller caller, GetPolicyRequest request) {
    return desk.read(
        state ->
            Desk.document(
                PolicyFile.join(state.items(), caller.isOperator()), new Call(request), state));
  }

  public CompletableFuture<PolicyChange> set(Caller caller, SetPolicyRequest request) {
    Call call = new Call(request);
    return desk.write(
        caller,
        call,
        (state, document) -> {
          Desk.requireUnchanged(call, "policy", () -> PolicyFile.join(state.items(), true));
          return Edit.replacingFile(state.items(), document);
        });
  }

  public CompletableFuture<PolicyChange> rollback(Caller caller, RollbackRequest request) {
    if (!request.hasVersion()) {
      throw Refusal.invalid("invalid_field", "version: is required; the history lists them");
    }
    String reason =
        "rollback to version "
            + request.getVersion()
            + (request.getReason().isEmpty() ? "" : ": " + request.getReason());
    return desk.write(
        caller,
        new Call(request.toBuilder().setReason(reason).build()),
        (state, none) -> desk.log().rollback(state, request.getVersion()));
  }

  public CompletableFuture<ListVersionsResponse> listVersions(
      Caller caller, ListVersionsRequest request) {
    return desk.read(
        state ->
            ListVersionsResponse.newBuilder()
                .addAllVersions(
                    desk.log().history().stream()
                        .filter(
                            revision ->
                                request.getBefore() == 0
                                    || revision.version() < request.getBefore())
                        .sorted(Comparator.comparingLong(Revision::version).reversed())
                        .limit(Page.size(request.getPageSize()))
                        .map(revision -> message(revision).build())
                        .toList())
                .build());
  }

  public CompletableFuture<PolicyVersion> getVersion(Caller caller, GetVersionRequest request) {
    return desk.read(
        state -> {
          List<Rewrite> rewrites = desk.log().rewrites(request.getVersion(), Desk.MAX_DIFFERENCES);
          Revision revision =
              desk.log().history().stream()
                  .filter(each -> each.version() == request.getVersion())
                  .findFirst()
                  .orElseThrow(() -> Refusal.notFound("version: has just left the history"));
          return message(revision).addAllDifferences(Desk.differences(rewrites.stream())).build();
        });
  }

  private static PolicyVersion.Builder message(Revision revision) {
    return PolicyVersion.newBuilder()
        .setVersion(revision.version())
        .setTime(ProtoTimes.of(revision.time()))
        .setActor(revision.actor())
        .setReason(revision.reason())
        .setSummary(revision.summary());
  }
}
