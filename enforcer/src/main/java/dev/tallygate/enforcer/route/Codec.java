package dev.tallygate.enforcer.route;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.function.Function;

/** How a request or a reply travels between nodes. */
public record Codec<T>(Function<T, byte[]> encode, Function<byte[], T> decode) {
  public static <M extends Message> Codec<M> of(Parser<M> parser) {
    return new Codec<>(
        Message::toByteArray,
        bytes -> {
          try {
            return parser.parseFrom(bytes);
          } catch (InvalidProtocolBufferException e) {
            throw Refusal.invalid(
                "invalid_body", "another node sent a message that this one cannot read");
          }
        });
  }
}
