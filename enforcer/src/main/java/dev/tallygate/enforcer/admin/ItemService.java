package dev.tallygate.enforcer.admin;

import com.google.protobuf.Message;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.Items;
import dev.tallygate.ledger.policy.document.Place;
import dev.tallygate.ledger.policy.document.PolicyFile;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.ledger.policy.governance.TeamAdminRules;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.v1.ListItemsRequest;
import dev.tallygate.v1.ListUsersRequest;
import dev.tallygate.v1.PolicyChange;
import dev.tallygate.v1.PolicyDocument;
import dev.tallygate.v1.PolicyItems;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** Lists, reads, sets and deletes the parts of the policy one at a time. */
public final class ItemService {
  private static final String REPORTED_AT = "reported_at";

  private final Desk desk;

  public ItemService(Desk desk) {
    this.desk = desk;
  }

  public CompletableFuture<PolicyItems> list(
      Section section, Caller caller, ListItemsRequest request) {
    return desk.read(
        state ->
            page(
                state.items(),
                state
                    .items()
                    .from(ItemKey.of(section, later(request.getPrefix(), request.getAfter())))
                    .filter(key -> mayRead(caller, key)),
                ItemKey::name,
                request.getPrefix(),
                request.getAfter(),
                request.getPageSize()));
  }

  public CompletableFuture<PolicyItems> listUsers(Caller caller, ListUsersRequest request) {
    String team = new Call(request).required("team");
    return desk.read(
        state ->
            page(
                state.items(),
                state
                    .items()
                    .from(ItemKey.user(team, later(request.getPrefix(), request.getAfter())))
                    .takeWhile(key -> key.name().equals(team)),
                key -> key.user(),
                request.getPrefix(),
                request.getAfter(),
                request.getPageSize()));
  }

  private static String later(String one, String other) {
    return one.compareTo(other) > 0 ? one : other;
  }

  private static PolicyItems page(
      Items items,
      Stream<ItemKey> keys,
      Function<ItemKey, String> name,
      String prefix,
      String after,
      int size) {
    Page<ItemKey> page =
        Page.of(
            keys.filter(key -> !name.apply(key).equals(after))
                .takeWhile(key -> name.apply(key).startsWith(prefix)),
            size,
            name);
    PolicyItems.Builder reply = PolicyItems.newBuilder().setNext(page.next());
    page.entries()
        .forEach(
            key ->
                reply
                    .addItemsBuilder()
                    .setName(name.apply(key))
                    .setValue(items.node(key).toJson()));
    return reply.build();
  }

  private static boolean mayRead(Caller caller, ItemKey key) {
    return caller.isOperator() || !PolicyFile.isSecret(key);
  }

  public CompletableFuture<PolicyDocument> get(Target target, Caller caller, Message request) {
    Call call = new Call(request);
    Place place = target.place(call);
    if (!mayRead(caller, place.item())) {
      throw Refusal.forbidden(place.path() + ": holds secrets, which only an operator can read");
    }
    return desk.read(state -> Desk.document(existing(place, state), call, state));
  }

  public CompletableFuture<PolicyChange> set(Target target, Caller caller, Message request) {
    return write(
        target,
        caller,
        request,
        (place, state, value) ->
            place.set(state.items(), completed(target, place, given(value), state)));
  }

  public CompletableFuture<PolicyChange> update(Target target, Caller caller, Message request) {
    return write(
        target,
        caller,
        request,
        (place, state, value) ->
            place.update(state.items(), completed(target, place, given(value), state)));
  }

  public CompletableFuture<PolicyChange> delete(Target target, Caller caller, Message request) {
    return write(
        target,
        caller,
        request,
        (place, state, value) -> {
          existing(place, state);
          return place.set(state.items(), Node.ABSENT);
        });
  }

  private interface Editor {
    Edit edit(Place place, PolicyState state, Node value);
  }

  private CompletableFuture<PolicyChange> write(
      Target target, Caller caller, Message request, Editor editor) {
    Call call = new Call(request);
    Place place = target.place(call);
    return desk.write(
        caller,
        call,
        (state, value) -> {
          Desk.requireUnchanged(call, place.path(), () -> place.read(state.items()));
          Edit edit = editor.edit(place, state, value);
          if (!caller.isOperator()) {
            TeamAdminRules.check(state.edited(edit, false, desk.now()), place.item().name());
          }
          return edit;
        });
  }

  /** Adds the times that callers need not give, and refuses what would be stored to no effect. */
  private Node completed(Target target, Place place, Node written, PolicyState state) {
    Node value = place.named(written);
    Instant now = Instant.ofEpochMilli(desk.now());
    if (target == Target.PLAN_LIMIT) {
      existing(Place.of(place.item()), state);
    }
    boolean userLimits =
        target == Target.USER_LIMIT
            || (target == Target.USER && !value.get("limits").entries().isEmpty());
    if (userLimits && !state.allowsUserOverrides(place.item().name())) {
      throw Refusal.forbidden(
          place.path() + ": the policy has user_overrides: false for this team");
    }
    return switch (target) {
      case SERVICE -> value.with(REPORTED_AT, now);
      // An admin's setting of behaviour must not make an old compliance score look fresh.
      case CONDUCT ->
          value.get("compliance").isPresent() || !state.items().has(place.item())
              ? value.with(REPORTED_AT, now)
              : value;
      case ADJUSTMENT -> {
        Node metric = value.get("metric");
        metric.orNull(name -> state.policy().metrics().require(name.path(), name.text()));
        yield value.get("from").isPresent() ? value : value.with("from", now);
      }
      default -> value;
    };
  }

  private static Node given(Node value) {
    if (!value.isPresent()) {
      throw Refusal.invalid(
          "invalid_policy",
          "value: is empty; send it as YAML or JSON, with {} for one that has no keys");
    }
    return value;
  }

  private static Node existing(Place place, PolicyState state) {
    Node node = place.read(state.items());
    if (!node.isPresent()) {
      throw Refusal.notFound(place.path() + ": is not in the policy");
    }
    return node;
  }
}
