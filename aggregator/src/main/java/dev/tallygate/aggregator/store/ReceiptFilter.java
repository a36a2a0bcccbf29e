package dev.tallygate.aggregator.store;

import java.nio.ByteBuffer;

/**
 * A Bloom filter over the keys of receipts. The keys are hashes already, and all of a key's bits
 * lie in one word, so that an answer costs one read of memory where RocksDB takes one for each
 * file.
 */
final class ReceiptFilter {
  /** With this many keys for each word, about half of all new keys seem to be known. */
  private static final int KEYS_PER_WORD = 30;

  private static final int BITS_PER_KEY = 4;

  private final long[] words;

  ReceiptFilter(int words) {
    this.words = new long[words];
  }

  long capacity() {
    return (long) words.length * KEYS_PER_WORD;
  }

  void add(byte[] key) {
    words[word(key)] |= bits(key);
  }

  boolean mayHave(byte[] key) {
    long bits = bits(key);
    return (words[word(key)] & bits) == bits;
  }

  /** How far through all possible keys this one lies, in parts of 2^32. */
  static long place(byte[] key) {
    return Integer.toUnsignedLong(ByteBuffer.wrap(key).getInt());
  }

  private int word(byte[] key) {
    return (int) ((place(key) * words.length) >>> Integer.SIZE);
  }

  private static long bits(byte[] key) {
    long bits = 0;
    for (int i = 0; i < BITS_PER_KEY; i++) {
      bits |= 1L << (key[Integer.BYTES + i] & (Long.SIZE - 1));
    }
    return bits;
  }
}
