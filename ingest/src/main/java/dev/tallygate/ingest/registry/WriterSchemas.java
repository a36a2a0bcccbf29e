package dev.tallygate.ingest.registry;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.tallygate.ledger.refusal.Refusal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Remembers a registry's schemas. A slow lookup goes on in the background while its caller is told
 * to come back, so a registry that hangs holds up only the records that need it.
 */
final class WriterSchemas implements AutoCloseable {
  private static final int MAX_SCHEMAS = 1000;
  private static final Duration KEEP_SCHEMA = Duration.ofDays(365);

  /** Longer than callers take to come back, and short enough to see a new schema soon. */
  private static final Duration KEEP_REFUSAL = Duration.ofSeconds(2);

  private record Lookup(@Nullable Schema schema, @Nullable Refusal refusal) {}

  private record Found(int id, Schema schema) {}

  private final ExecutorService lookups =
      Executors.newFixedThreadPool(
          2,
          task -> {
            Thread thread = new Thread(task, "schema-lookup");
            thread.setDaemon(true);
            return thread;
          });
  private final AsyncLoadingCache<Integer, Lookup> cache;

  /**
   * Records come in long runs of one schema, and each read of the cache makes work for a thread.
   */
  private volatile @Nullable Found latest;

  WriterSchemas(IntFunction<Optional<Schema>> registry) {
    cache =
        Caffeine.newBuilder()
            .maximumSize(MAX_SCHEMAS)
            .executor(lookups)
            .expireAfter(
                Expiry.creating(
                    (Integer id, Lookup lookup) ->
                        lookup.schema() == null ? KEEP_REFUSAL : KEEP_SCHEMA))
            .buildAsync(id -> lookUp(registry, id));
  }

  /**
   * The schema of this id.
   *
   * @throws Refusal as invalid if there is none, and as unavailable if that is not known in time
   */
  Schema get(int id, Duration patience) {
    Found found = latest;
    if (found != null && found.id() == id) {
      return found.schema();
    }
    Lookup lookup;
    try {
      lookup = cache.get(id).get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Refusal.unavailable("the node is stopping");
    } catch (TimeoutException e) {
      throw Refusal.unavailable("the schema registry has not yet answered for schema " + id);
    } catch (ExecutionException e) {
      throw Refusal.unavailable("looking up schema " + id + " failed: " + e.getCause());
    }
    if (lookup.schema() != null) {
      latest = new Found(id, lookup.schema());
      return lookup.schema();
    }
    throw lookup.refusal() != null
        ? lookup.refusal()
        : Refusal.invalid("unknown_schema", "schema " + id + ": is not in the schema registry");
  }

  private static Lookup lookUp(IntFunction<Optional<Schema>> registry, int id) {
    try {
      return new Lookup(id < 0 ? null : registry.apply(id).orElse(null), null);
    } catch (Refusal refusal) {
      return new Lookup(null, refusal);
    }
  }

  @Override
  public void close() {
    lookups.shutdownNow();
  }
}
