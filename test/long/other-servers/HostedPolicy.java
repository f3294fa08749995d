import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Rules such as hosted clusters have. Its words name no setting, so that nothing can be learnt from them. */
public class HostedPolicy implements CreateTopicPolicy {
  public void validate(RequestMetadata request) {
    if (request.topic().startsWith("__")) return;
    Map<String, String> settings = request.configs();
    boolean isAllowed =
        Long.parseLong(settings.getOrDefault("max.message.bytes", "0")) <= 8 << 20
            && Long.parseLong(settings.getOrDefault("segment.ms", "14400000")) >= 14_400_000
            && Long.parseLong(settings.getOrDefault("retention.ms", "0")) <= 30 * 86_400_000L
            && !settings.containsKey("segment.bytes")
            && !settings.containsKey("min.insync.replicas");
    if (!isAllowed) throw new PolicyViolationException("Not on this plan");
  }

  public void configure(Map<String, ?> settings) {}

  public void close() {}
}
