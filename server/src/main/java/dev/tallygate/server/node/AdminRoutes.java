package dev.tallygate.server.node;

import com.google.protobuf.Message;
import dev.tallygate.enforcer.admin.AdjustmentService;
import dev.tallygate.enforcer.admin.Desk;
import dev.tallygate.enforcer.admin.ItemService;
import dev.tallygate.enforcer.admin.KeyService;
import dev.tallygate.enforcer.admin.PolicyService;
import dev.tallygate.enforcer.admin.Target;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.HttpReply;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.ListItemsRequest;
import dev.tallygate.v1.PolicyChange;
import dev.tallygate.v1.PolicyDocument;
import dev.tallygate.v1.PolicyItems;
import io.grpc.MethodDescriptor;

/** Joins each RPC of the admin service to the code that answers it. */
final class AdminRoutes {
  private final Api api;
  private final ItemService items;

  private AdminRoutes(Api api, ItemService items) {
    this.api = api;
    this.items = items;
  }

  static void install(Api api, Desk desk) {
    PolicyService policy = new PolicyService(desk);
    AdjustmentService adjustments = new AdjustmentService(desk);
    KeyService keys = new KeyService(desk);
    api.present(PolicyDocument.class, AdminRoutes::document)
        .rpc(AdminGrpc.getGetPolicyMethod(), policy::get)
        .rpc(AdminGrpc.getSetPolicyMethod(), policy::set)
        .rpc(AdminGrpc.getListVersionsMethod(), policy::listVersions)
        .rpc(AdminGrpc.getGetVersionMethod(), policy::getVersion)
        .rpc(AdminGrpc.getRollbackMethod(), policy::rollback)
        .rpc(AdminGrpc.getRequestOverrideMethod(), adjustments::request)
        .rpc(AdminGrpc.getApproveOverrideMethod(), adjustments::approve)
        .rpc(AdminGrpc.getListAdjustmentsMethod(), adjustments::list)
        .rpc(AdminGrpc.getCreateKeyMethod(), keys::create)
        .rpc(AdminGrpc.getListKeysMethod(), keys::list)
        .rpc(AdminGrpc.getRevokeKeyMethod(), keys::revoke)
        .rpcAcrossTeams(AdminGrpc.getGetCallerMethod(), keys::describe);
    new AdminRoutes(api, new ItemService(desk)).installItems();
  }

  private void installItems() {
    list(Section.SETTINGS, AdminGrpc.getListSettingsMethod());
    list(Section.METRICS, AdminGrpc.getListMetricsMethod());
    list(Section.METERS, AdminGrpc.getListMetersMethod());
    list(Section.PLANS, AdminGrpc.getListPlansMethod());
    list(Section.MAINTENANCE, AdminGrpc.getListMaintenanceMethod());
    list(Section.TEAMS, AdminGrpc.getListTeamsMethod());
    list(Section.SERVICES, AdminGrpc.getListServiceSignalsMethod());
    api.rpc(AdminGrpc.getListUsersMethod(), items::listUsers);

    get(Target.SETTING, AdminGrpc.getGetSettingMethod());
    get(Target.METRIC, AdminGrpc.getGetMetricMethod());
    get(Target.METER, AdminGrpc.getGetMeterMethod());
    get(Target.PLAN, AdminGrpc.getGetPlanMethod());
    get(Target.MAINTENANCE, AdminGrpc.getGetMaintenanceMethod());
    get(Target.TEAM, AdminGrpc.getGetTeamMethod());
    get(Target.USER, AdminGrpc.getGetUserMethod());
    get(Target.CONDUCT, AdminGrpc.getGetConductMethod());

    write(Target.SETTING, AdminGrpc.getSetSettingMethod(), AdminGrpc.getDeleteSettingMethod());
    write(Target.METRIC, AdminGrpc.getSetMetricMethod(), AdminGrpc.getDeleteMetricMethod());
    write(Target.METER, AdminGrpc.getSetMeterMethod(), AdminGrpc.getDeleteMeterMethod());
    write(Target.PLAN, AdminGrpc.getSetPlanMethod(), AdminGrpc.getDeletePlanMethod());
    write(
        Target.PLAN_LIMIT, AdminGrpc.getSetPlanLimitMethod(), AdminGrpc.getDeletePlanLimitMethod());
    write(
        Target.MAINTENANCE,
        AdminGrpc.getSetMaintenanceMethod(),
        AdminGrpc.getDeleteMaintenanceMethod());
    write(Target.CAP, AdminGrpc.getSetCapMethod(), AdminGrpc.getDeleteCapMethod());
    write(Target.TEAM, AdminGrpc.getSetTeamMethod(), AdminGrpc.getDeleteTeamMethod());
    write(
        Target.TEAM_LIMIT, AdminGrpc.getSetTeamLimitMethod(), AdminGrpc.getDeleteTeamLimitMethod());
    write(Target.GRANT, AdminGrpc.getSetGrantMethod(), AdminGrpc.getDeleteGrantMethod());
    write(Target.USER, AdminGrpc.getSetUserMethod(), AdminGrpc.getDeleteUserMethod());
    write(
        Target.USER_LIMIT, AdminGrpc.getSetUserLimitMethod(), AdminGrpc.getDeleteUserLimitMethod());
    write(
        Target.ADJUSTMENT,
        AdminGrpc.getSetAdjustmentMethod(),
        AdminGrpc.getDeleteAdjustmentMethod());
    write(
        Target.SERVICE,
        AdminGrpc.getReportServiceMethod(),
        AdminGrpc.getDeleteServiceSignalsMethod());

    update(Target.METRIC, AdminGrpc.getUpdateMetricMethod());
    update(Target.TEAM, AdminGrpc.getUpdateTeamMethod());
    update(Target.CONDUCT, AdminGrpc.getReportConductMethod());
  }

  private void list(Section section, MethodDescriptor<ListItemsRequest, PolicyItems> method) {
    api.rpc(method, (caller, request) -> items.list(section, caller, request));
  }

  private <Q extends Message> void get(Target target, MethodDescriptor<Q, PolicyDocument> method) {
    api.rpc(method, (caller, request) -> items.get(target, caller, request));
  }

  private <S extends Message, D extends Message> void write(
      Target target,
      MethodDescriptor<S, PolicyChange> set,
      MethodDescriptor<D, PolicyChange> delete) {
    api.rpc(set, (caller, request) -> items.set(target, caller, request));
    api.rpc(delete, (caller, request) -> items.delete(target, caller, request));
  }

  private <Q extends Message> void update(Target target, MethodDescriptor<Q, PolicyChange> method) {
    api.rpc(method, (caller, request) -> items.update(target, caller, request));
  }

  /** The body is the document itself, so that what GET gives can be PUT back. */
  private static HttpReply document(PolicyDocument document) {
    return HttpReply.text(
            200, "application/" + document.getFormat() + "; charset=utf-8", document.getValue())
        .withHeader("ETag", '"' + document.getEtag() + '"')
        .withHeader("Policy-Version", Long.toString(document.getVersion()));
  }
}
