package dev.tallygate.server.faults;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** What clients were told, and the check of that against the ledger. */
final class History {
  /** Consume charges this metric, and nothing ever frees it. */
  static final String CONSUMED = "requests";

  /** Reserve holds this one, and each settlement is at most its reservation. */
  static final String RESERVED = "router.steps";

  /** Events report this one, which has no limit. */
  static final String REPORTED = "rwa_processed_records";

  /** Of each user, on both limited metrics, for all time. */
  static final int MAX = 30;

  /** A call's last answer. If it was allowed, the ledger must have it once, with this amount. */
  record Answer(String team, String user, String id, String metric, long amount, boolean allowed) {
    String account() {
      return team + " " + user + " " + metric;
    }
  }

  private final Map<String, Answer> answers = new ConcurrentHashMap<>();
  private final Set<String> counted = new HashSet<>();
  private final Map<String, Long> used = new HashMap<>();
  private final Queue<String> violations = new ConcurrentLinkedQueue<>();

  void add(Answer answer) {
    answers.put(answer.id(), answer);
  }

  void violation(String what) {
    violations.add(what);
  }

  Collection<Answer> answers() {
    return answers.values();
  }

  /** Takes an entry of the ledger. */
  void entry(String team, String user, String id, String metric, long amount) {
    Answer entry = new Answer(team, user, id, metric, amount, true);
    if (!counted.add(id)) {
      violation("counted twice: " + entry);
    } else if (!entry.equals(answers.get(id))) {
      violation("the ledger has " + entry + " but the client was told " + answers.get(id));
    }
    used.merge(entry.account(), amount, Long::sum);
  }

  long used(Answer answer) {
    return used.getOrDefault(answer.account(), 0L);
  }

  /** How many accounts ended exactly at their limit. */
  long full() {
    return used.entrySet().stream()
        .filter(account -> !account.getKey().endsWith(REPORTED) && account.getValue() == MAX)
        .count();
  }

  /** Call it once the whole ledger has been taken. */
  List<String> violations() {
    List<String> all = new ArrayList<>(violations);
    used.forEach(
        (account, amount) -> {
          if (amount > MAX && !account.endsWith(REPORTED)) {
            all.add("limit passed: " + account + " used " + amount + " of " + MAX);
          }
        });
    for (Answer answer : answers.values()) {
      if (answer.allowed() && !counted.contains(answer.id())) {
        all.add("lost: " + answer);
      } else if (!answer.allowed()
          && answer.metric().equals(CONSUMED)
          && used(answer) + answer.amount() <= MAX) {
        all.add(
            "refused with room: " + answer + " when in the end only " + used(answer) + " was used");
      }
    }
    return all;
  }
}
