package dev.tallygate.aggregator.store;

import static java.util.Objects.requireNonNull;

import dev.tallygate.aggregator.format.Keys;
import dev.tallygate.aggregator.format.ReceiptFormat;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.reservation.Reservation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** All of a partition's open reservations, which are few enough to keep in memory. */
public final class OpenReservations {
  private static final Comparator<Reservation> BY_EXPIRY =
      Comparator.comparingLong(Reservation::expiresAt)
          .thenComparing(
              Reservation::identity,
              Comparator.comparing(Identity::id)
                  .thenComparing(Identity::team)
                  .thenComparing(Identity::source));

  private final Map<String, Map<Identity, Reservation>> byTeam = new HashMap<>();
  private final NavigableSet<Reservation> byExpiry = new TreeSet<>(BY_EXPIRY);
  private final Set<Identity> changed = new HashSet<>();

  OpenReservations(Store store) {
    for (Store.Entry entry :
        store.range(
            Keys.first(Keys.RESERVATION), Keys.beyond(Keys.RESERVATION), Integer.MAX_VALUE)) {
      put(ReceiptFormat.decodeReservation(requireNonNull(entry.value())));
    }
    changed.clear();
  }

  public int size() {
    return byExpiry.size();
  }

  /** Those whose time is up, longest overdue first. */
  public List<Identity> expired(long now, int most) {
    return byExpiry.stream()
        .takeWhile(open -> open.expiredAt(now))
        .limit(most)
        .map(Reservation::identity)
        .toList();
  }

  @Nullable Reservation get(Identity identity) {
    Map<Identity, Reservation> ofTeam = byTeam.get(identity.team());
    return ofTeam == null ? null : ofTeam.get(identity);
  }

  Collection<Reservation> of(String team) {
    Map<Identity, Reservation> ofTeam = byTeam.get(team);
    return ofTeam == null ? List.of() : ofTeam.values();
  }

  void put(Reservation reservation) {
    Identity identity = reservation.identity();
    remove(identity);
    byTeam
        .computeIfAbsent(identity.team(), team -> new LinkedHashMap<>())
        .put(identity, reservation);
    byExpiry.add(reservation);
  }

  void remove(Identity identity) {
    changed.add(identity);
    byTeam.computeIfPresent(
        identity.team(),
        (team, ofTeam) -> {
          Reservation gone = ofTeam.remove(identity);
          if (gone != null) {
            byExpiry.remove(gone);
          }
          return ofTeam.isEmpty() ? null : ofTeam;
        });
  }

  List<Store.Entry> takeChanges() {
    List<Store.Entry> entries = new ArrayList<>();
    for (Identity identity : changed) {
      Reservation reservation = get(identity);
      entries.add(
          new Store.Entry(
              Keys.reservation(identity),
              reservation == null ? null : ReceiptFormat.encode(reservation)));
    }
    changed.clear();
    return entries;
  }
}
