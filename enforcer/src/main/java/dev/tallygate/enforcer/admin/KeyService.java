package dev.tallygate.enforcer.admin;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.access.Secrets;
import dev.tallygate.ledger.policy.document.ApiKey;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.CreateKeyRequest;
import dev.tallygate.v1.GetCallerRequest;
import dev.tallygate.v1.Key;
import dev.tallygate.v1.ListKeysRequest;
import dev.tallygate.v1.ListKeysResponse;
import dev.tallygate.v1.PolicyChange;
import dev.tallygate.v1.RevokeKeyRequest;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Makes, lists and revokes keys. Only the hash of a secret is ever stored. */
public final class KeyService {
  private static final int ID_LENGTH = 16;
  private static final List<String> ROLES =
      Arrays.stream(Role.values()).filter(role -> role != Role.NODE).map(KeyService::word).toList();
  private static final Set<Role> ACT_AS_USER = Set.of(Role.PRODUCER, Role.ENFORCER_CLIENT);

  private final Desk desk;

  public KeyService(Desk desk) {
    this.desk = desk;
  }

  public CompletableFuture<Key> create(Caller caller, CreateKeyRequest request) {
    String secret = Secrets.generate();
    ApiKey key =
        new ApiKey(
            "key-" + Secrets.hash(Secrets.generate()).substring(0, ID_LENGTH),
            Secrets.hash(secret),
            holder(request),
            desk.now());
    return desk.log()
        .change(
            caller.name(),
            request.getReason(),
            state -> new Edit().put(ItemKey.of(Section.KEYS, key.id()), key.write()))
        .thenApply(stored -> message(key).setSecret(secret).build());
  }

  private static Caller holder(CreateKeyRequest request) {
    Call call = new Call(request);
    Set<Role> roles =
        request.getRolesList().stream()
            .map(KeyService::role)
            .collect(Collectors.toUnmodifiableSet());
    Caller holder =
        new Caller(
            call.required("name"),
            roles,
            call.optional("team"),
            call.optional("user"),
            Priority.parse(request.getPriority()));
    if (roles.isEmpty()) {
      throw invalid("roles: give at least one of " + String.join(", ", ROLES));
    }
    if (holder.isOperator() && holder.team() != null) {
      throw invalid("team: an operator's key cannot be bound to a team; use the role team_admin");
    }
    if (holder.team() == null && (roles.contains(Role.TEAM_ADMIN) || holder.user() != null)) {
      throw invalid(
          "team: is required for "
              + (holder.user() == null ? "the role team_admin" : "a key that is bound to a user"));
    }
    if (holder.user() != null && !ACT_AS_USER.containsAll(roles)) {
      throw invalid(
          "user: only a producer or an enforcer_client can be bound to a user; the other roles see the whole team");
    }
    return holder;
  }

  private static Role role(String written) {
    String word = written.strip().toLowerCase(Locale.ROOT).replaceAll("[- ]", "_");
    if (!ROLES.contains(word)) {
      throw invalid(
          "roles: " + Refusal.quote(written) + " is not a role; " + Node.hint(word, ROLES));
    }
    return Role.valueOf(word.toUpperCase(Locale.ROOT));
  }

  public CompletableFuture<ListKeysResponse> list(Caller caller, ListKeysRequest request) {
    return desk.read(
        state -> {
          Page<ApiKey> page =
              Page.of(
                  state
                      .items()
                      .after(ItemKey.of(Section.KEYS, request.getAfter()))
                      .map(key -> ApiKey.read(state.items().node(key)))
                      .filter(
                          key ->
                              request.getTeam().isEmpty()
                                  || request.getTeam().equals(key.caller().team())),
                  request.getPageSize(),
                  ApiKey::id);
          return ListKeysResponse.newBuilder()
              .setNext(page.next())
              .addAllKeys(page.entries().stream().map(key -> message(key).build()).toList())
              .build();
        });
  }

  public CompletableFuture<PolicyChange> revoke(Caller caller, RevokeKeyRequest request) {
    Call call = new Call(request);
    ItemKey key = ItemKey.of(Section.KEYS, call.required("id"));
    return desk.write(
        caller,
        call,
        (state, none) -> {
          if (!state.items().has(key)) {
            // The id is not repeated, because people paste the secret in its place.
            throw Refusal.notFound(
                "id: there is no such key; an id begins with key-, and the list of keys has them");
          }
          return new Edit().delete(key);
        });
  }

  public CompletableFuture<Key> describe(Caller caller, GetCallerRequest request) {
    return completedFuture(message(caller).build());
  }

  private static Key.Builder message(ApiKey key) {
    return message(key.caller()).setId(key.id()).setCreatedAt(ProtoTimes.of(key.createdAt()));
  }

  private static Key.Builder message(Caller holder) {
    return Key.newBuilder()
        .setName(holder.name())
        .addAllRoles(holder.roles().stream().sorted().map(KeyService::word).toList())
        .setTeam(requireNonNullElse(holder.team(), ""))
        .setUser(requireNonNullElse(holder.user(), ""))
        .setPriority(word(holder.highestPriority()));
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  private static Refusal invalid(String message) {
    return Refusal.invalid("invalid_field", message);
  }
}
