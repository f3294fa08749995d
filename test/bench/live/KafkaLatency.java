import java.time.Duration;
import java.time.Instant;
import java.util.*;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

/**
 * Kafka's own clients for the latency row.
 *
 * consume BROKERS PREFIX WARM_SECONDS SECONDS: prints the time from each event's sendTime to its arrival here.
 * produce BROKERS PREFIX SINCE_MILLIS RATE SECONDS: sends the prefix's events again, in back-to-back transactions.
 */
public class KafkaLatency {
  static final int MOST_RECORDS = 400_000;

  static long now() {
    Instant now = Instant.now();
    return now.getEpochSecond() * 1_000_000_000L + now.getNano();
  }

  static int skip(byte[] value, int at, int numbers) {
    while (numbers > 0) if (value[at++] >= 0) numbers--;
    return at;
  }

  /** Where the nine bytes of sendTime start, or -1 for an event that no message gave. */
  static int sendTimeAt(byte[] value) {
    int at = skip(value, 6 + value[5] / 2, 6);
    if (value[at] != 2 * "FEED".length()) return -1;
    at += 1 + "FEED".length();
    at = skip(value, at + 1, value[at] == 0 ? 1 : 2);
    return value[at] == 0 ? -1 : at + 1;
  }

  static KafkaConsumer<byte[], byte[]> consumerOf(String brokers, String prefix) {
    // The kernel sizes the socket's buffer. With the default of 64 KiB, a fetch on loopback stalls for 200 ms now and then.
    Map<String, Object> settings = Map.of("bootstrap.servers", brokers, "isolation.level", "read_committed", "max.poll.records", 10_000, "receive.buffer.bytes", -1);
    var consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    consumer.assign(
        consumer.listTopics().values().stream()
            .flatMap(List::stream)
            .filter(each -> each.topic().startsWith(prefix + ".") && !each.topic().contains("ledger"))
            .map(each -> new TopicPartition(each.topic(), each.partition()))
            .toList());
    consumer.seekToEnd(consumer.assignment());
    consumer.assignment().forEach(consumer::position);
    return consumer;
  }

  static void consume(String brokers, String prefix, long warmSeconds, long seconds) {
    var consumer = consumerOf(brokers, prefix);
    System.out.println("ready");
    long[] delays = new long[20_000_000];
    int count = 0;
    for (long from = 0; from == 0 || now() < from + seconds * 1_000_000_000L; ) {
      var records = consumer.poll(Duration.ofMillis(100));
      long arrival = now();
      for (var record : records) {
        int at = sendTimeAt(record.value());
        if (at < 0) continue;
        if (from == 0) from = arrival + warmSeconds * 1_000_000_000L;
        long zigzag = 0;
        for (int place = 0; place < 9; place++) zigzag |= (record.value()[at + place] & 0x7fL) << (7 * place);
        if (arrival >= from) delays[count++] = arrival - zigzag / 2;
      }
    }
    Arrays.sort(delays, 0, count);
    System.out.printf(Locale.ROOT, "{\"p50\":%f,\"p99\":%f,\"rate\":%d}%n", delays[count / 2] / 1e6, delays[(int) (count * 0.99)] / 1e6, count / seconds);
  }

  static void produce(String brokers, String prefix, long sinceMillis, long rate, long seconds) {
    var consumer = consumerOf(brokers, prefix);
    Map<TopicPartition, Long> times = new HashMap<>();
    for (var partition : consumer.assignment()) times.put(partition, sinceMillis);
    consumer.offsetsForTimes(times).forEach((partition, found) -> { if (found != null) consumer.seek(partition, found.offset()); });
    List<ConsumerRecord<byte[], byte[]>> ready = new ArrayList<>();
    long untilMillis = sinceMillis + 1000L * MOST_RECORDS / rate;
    for (var records = consumer.poll(Duration.ofSeconds(5)); !records.isEmpty(); records = consumer.poll(Duration.ofSeconds(1))) {
      for (var record : records) if (record.timestamp() < untilMillis && sendTimeAt(record.value()) >= 0) ready.add(record);
    }
    consumer.close();
    ready.sort(Comparator.comparingLong(ConsumerRecord::timestamp));

    Map<String, Object> settings = Map.of("bootstrap.servers", brokers, "transactional.id", prefix + "-java", "linger.ms", 5, "batch.size", 65_536, "buffer.memory", 1L << 27, "retry.backoff.ms", 1);
    var producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    producer.initTransactions();
    long start = now();
    for (long sent = 0; sent < rate * seconds; ) {
      long due = (now() - start) * rate / 1_000_000_000L;
      if (due == sent) {
        LockSupport.parkNanos(100_000);
        continue;
      }
      producer.beginTransaction();
      for (; sent < due; sent++) {
        var record = ready.get((int) (sent % ready.size()));
        byte[] value = record.value().clone();
        // The time at which it was due, so that waiting for the last commit counts, as it does for a packet.
        long zigzag = 2 * (start + sent * 1_000_000_000L / rate);
        int at = sendTimeAt(value);
        for (int place = 0; place < 9; place++) value[at + place] = (byte) ((zigzag >>> (7 * place)) & 0x7f | (place < 8 ? 0x80 : 0));
        producer.send(new ProducerRecord<>(record.topic(), record.partition(), record.key(), value));
      }
      producer.commitTransaction();
    }
    producer.close();
  }

  public static void main(String[] args) {
    if (args[0].equals("consume")) consume(args[1], args[2], Long.parseLong(args[3]), Long.parseLong(args[4]));
    else produce(args[1], args[2], Long.parseLong(args[3]), Long.parseLong(args[4]), Long.parseLong(args[5]));
  }
}
