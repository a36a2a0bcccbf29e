package dev.tallygate.reconciler.abuse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.function.Supplier;

/**
 * What a pattern remembers about culprits. When full it forgets those that call least, so that a
 * stream of ever new names cannot push out the one that is looping.
 */
final class States<S> {
  static final int MOST = 50_000;

  private record Key(Culprit culprit, String detail) {}

  private final Cache<Key, S> states =
      Caffeine.newBuilder().maximumSize(MOST).executor(Runnable::run).build();
  private final Supplier<S> fresh;

  States(Supplier<S> fresh) {
    this.fresh = fresh;
  }

  S of(Culprit culprit, String detail) {
    return states.get(new Key(culprit, detail), key -> fresh.get());
  }

  void forget(Culprit culprit, String detail) {
    states.invalidate(new Key(culprit, detail));
  }
}
