package dev.tallygate.aggregator;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/** Holds all of a node's stores to one memory budget. Kafka Streams makes one for each store. */
public final class BoundedRocksDb implements RocksDBConfigSetter {
  private static final long MEBIBYTE = 1 << 20;
  private static final long TOTAL = Long.getLong("tallygate.rocksdb.mib", 384) * MEBIBYTE;

  /** Nearly every id is new, so nearly every read is a miss that a filter can answer. */
  private static final int FILTER_BITS = 12;

  private final BloomFilter filter = new BloomFilter(FILTER_BITS);

  /** Loaded on first use, by when Kafka Streams has loaded the native library. */
  private static final class Shared {
    static final Cache CACHE = new LRUCache(TOTAL, 2, false, 0.5);
    static final WriteBufferManager BUFFERS = new WriteBufferManager(TOTAL / 2, CACHE);
  }

  @Override
  public void setConfig(String storeName, Options options, Map<String, Object> configs) {
    BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
    table
        .setBlockCache(Shared.CACHE)
        .setFilterPolicy(filter)
        .setCacheIndexAndFilterBlocks(true)
        .setCacheIndexAndFilterBlocksWithHighPriority(true)
        .setPinL0FilterAndIndexBlocksInCache(true);
    options.setTableFormatConfig(table);
    // Kafka Streams turns this on, which leaves the largest level without filters.
    options.setOptimizeFiltersForHits(false);
    options.setWriteBufferManager(Shared.BUFFERS);
    options.setWriteBufferSize(16 * MEBIBYTE);
    options.setMemtablePrefixBloomSizeRatio(0.03);
    options.setMemtableWholeKeyFiltering(true);
    options.setCompressionType(CompressionType.LZ4_COMPRESSION);
    // Files of bounded size, so that no one filter is too large for the cache.
    options.setCompactionStyle(CompactionStyle.LEVEL);
    options.setLevel0FileNumCompactionTrigger(8);
  }

  @Override
  public void close(String storeName, Options options) {
    filter.close();
  }
}
