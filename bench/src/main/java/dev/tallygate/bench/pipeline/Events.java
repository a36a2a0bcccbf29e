package dev.tallygate.bench.pipeline;

import dev.tallygate.bench.run.Workload;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.schemas.AvroSchemas;
import dev.tallygate.schemas.ConfluentFrame;
import dev.tallygate.topics.format.Out;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Usage as producers send it: Avro in Confluent's frame, with no key. */
final class Events {
  private static final byte[] HEADER = ConfluentFrame.header(AvroSchemas.USAGE_EVENT_ID);

  private Events() {}

  static ProducerRecord<byte[], byte[]> record(String topic, Workload.Use use) {
    Out out =
        new Out().raw(HEADER).text(use.id()).text(use.team()).text("").optionalText(use.user());
    out.number(1).number(System.currentTimeMillis());
    out.amounts(Map.of(Workload.TOKENS, Amount.of(use.tokens()), Workload.REQUESTS, Amount.ONE));
    return new ProducerRecord<>(topic, out.texts(Map.of()).texts(Map.of()).toBytes());
  }
}
