package dev.tallygate.client;

import java.util.Comparator;
import java.util.PriorityQueue;

/** Time that moves only when a test moves it. */
final class FakeTimer implements Timer {
  private record Task(long due, Runnable work) {}

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::due));
  private long now;

  @Override
  public long nanos() {
    return now;
  }

  @Override
  public void after(long nanos, Runnable task) {
    tasks.add(new Task(now + nanos, task));
  }

  void runAll() {
    while (!tasks.isEmpty()) {
      Task task = tasks.remove();
      now = task.due();
      task.work().run();
    }
  }
}
