package dev.tallygate.reconciler.anomaly;

import java.util.Arrays;

/** The latest numbers of a series, up to a fixed count. Storage grows with use. */
final class Ring {
  private final int capacity;
  private double[] values = new double[0];
  private int next;
  private int size;

  Ring(int capacity) {
    this.capacity = capacity;
  }

  void add(double value) {
    if (next == values.length) {
      if (values.length < capacity) {
        values = Arrays.copyOf(values, Math.min(capacity, Math.max(16, 2 * values.length)));
      } else {
        next = 0;
      }
    }
    values[next++] = value;
    size = Math.max(size, next);
  }

  int size() {
    return size;
  }

  /** The number added {@code age} additions before the latest. */
  double ago(int age) {
    int index = next - 1 - age;
    return values[index < 0 ? index + size : index];
  }

  /** The mean of the latest {@code count} numbers, or NaN while there are fewer. */
  double mean(int count) {
    if (size < count) {
      return Double.NaN;
    }
    double sum = 0;
    for (int age = 0; age < count; age++) {
      sum += ago(age);
    }
    return sum / count;
  }

  double[] sorted() {
    double[] copy = Arrays.copyOf(values, size);
    Arrays.sort(copy);
    return copy;
  }

  double median() {
    double[] sorted = sorted();
    return (sorted[(size - 1) / 2] + sorted[size / 2]) / 2;
  }
}
