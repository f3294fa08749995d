import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import tickbridge.Trade;

/** Prints the trades that Kafka holds, and exits. */
public class PrintTrades {
  static final Map<String, String> ENV = System.getenv();
  static final Map<Integer, SpecificDatumReader<Trade>> READERS = new HashMap<>();

  public static void main(String[] args) throws IOException {
    String topic = ENV.getOrDefault("PREFIX", "md") + ".trades";
    Map<String, Object> settings = Map.of(
        "bootstrap.servers", ENV.getOrDefault("KAFKA", "127.0.0.1:9092"),
        // Not Java's default. Without it, a takeover doubles trades.
        "isolation.level", "read_committed");
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new ByteArrayDeserializer())) {
      var partitions = consumer.partitionsFor(topic).stream().map(p -> new TopicPartition(topic, p.partition())).toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      while (partitions.stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        for (var record : consumer.poll(Duration.ofMillis(200))) {
          Trade trade = decode(record.value());
          System.out.println(String.join(" ", trade.getEventTime().toString(), trade.getInstrumentId(), trade.getAction(),
              decimal(trade.getQuantity(), trade.getQuantityDecimals()), "at",
              decimal(trade.getPrice(), trade.getPriceDecimals())));
        }
      }
    }
  }

  /** A zero, the id of the writer's schema, and Avro. Confluent's KafkaAvroDeserializer can do this for you. */
  static Trade decode(byte[] value) throws IOException {
    int id = ByteBuffer.wrap(value).getInt(1);
    if (!READERS.containsKey(id)) {
      String registry = ENV.getOrDefault("REGISTRY", "http://127.0.0.1:8081/apis/ccompat/v6");
      try (var answer = URI.create(registry + "/schemas/ids/" + id).toURL().openStream()) {
        Schema written = new Schema.Parser().parse(new ObjectMapper().readTree(answer).get("schema").asText());
        READERS.put(id, new SpecificDatumReader<>(written, Trade.getClassSchema()));
      }
    }
    return READERS.get(id).read(null, DecoderFactory.get().binaryDecoder(value, 5, value.length - 5, null));
  }

  static String decimal(Long value, Integer decimals) {
    return value == null || decimals == null ? "unknown" : BigDecimal.valueOf(value, decimals).toPlainString();
  }
}
