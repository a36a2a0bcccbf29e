package dev.tallygate.topics;

import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.TopicPartition;

/** Appends one record at a time, for callers that do their own batching. */
public interface Appender {
  /**
   * Gives the record's offset once it is stored. After a failure it may be stored all the same. The
   * calling thread may do the writing, and must not be interrupted: that would close the log's
   * file.
   */
  CompletableFuture<Long> append(TopicPartition partition, long timestamp, byte[] value);
}
