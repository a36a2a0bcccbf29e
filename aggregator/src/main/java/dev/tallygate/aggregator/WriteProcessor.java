package dev.tallygate.aggregator;

import java.util.Map;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/** Has the task's partition store its changes, when {@link BeforeCommit} says that it is time. */
final class WriteProcessor extends ContextualProcessor<byte[], Long, byte[], TopicOutput.Outgoing> {
  private final Map<Integer, FoldProcessor.Task> tasks;

  WriteProcessor(Map<Integer, FoldProcessor.Task> tasks) {
    this.tasks = tasks;
  }

  @Override
  public void process(Record<byte[], Long> signal) {
    // Only a task that is being closed without a commit is gone by now.
    FoldProcessor.Task task = tasks.get(context().taskId().partition());
    if (task != null) {
      task.partition().write();
    }
  }
}
