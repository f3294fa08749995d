# The least that installs is `image.repository`, the three servers' addresses, `ingest.interfaces` and one group.
# examples/site.yaml is a whole site, and docs/deployment.md is the guide.

image:
  # Build deploy/Dockerfile, and push it to a registry of your own.
  repository: tickbridge
  # The chart's appVersion if empty.
  tag: ''
  # As in sha256:…; it overrides the tag.
  digest: ''
  pullPolicy: IfNotPresent
# As in [{ name: registry-login }].
imagePullSecrets: []

# What the names of the objects start with: the release's name and "tickbridge" if empty.
fullnameOverride: ''
# Added to every object.
commonLabels: {}

# What the names of topics and Redis keys start with.
prefix: md

# Kafka, the registry and Redis are your own. No value here is a secret: each names a Secret that exists already in the
# release's namespace. A changed Secret is used from the next connection on, with no restart.
kafka:
  # As in [kafka-0.example.com:9093].
  brokers: []
  # Of every topic under the prefix. It can never be changed.
  partitions: 24
  # With false, the topics must exist. Also taken: replicationFactor, retention, compression and clientId.
  createTopics: true
  tls:
    # TLS with the public authorities. Naming either Secret below turns it on too.
    enabled: false
    # A private authority's certificate, as PEM.
    caSecret: ''
    caKey: ca.crt
    # For mutual TLS: a Secret of type kubernetes.io/tls, or any other with these two keys.
    clientSecret: ''
    certKey: tls.crt
    keyKey: tls.key
    # The name to expect in the server's certificate, if not the one in its address.
    servername: ''
  auth:
    # The Secret with the password. SASL is off without it.
    secret: ''
    # Or plain, scram-sha-256 or oauthbearer.
    mechanism: scram-sha-512
    # For oauthbearer, whose client id and secret are the user and password. Also taken: scope and extensions.
    tokenUrl: ''
    # If empty, the user is read from the Secret as well.
    username: ''
    usernameKey: username
    passwordKey: password

registry:
  # A Confluent-compatible schema registry; https:// turns TLS on. It may have a path.
  url: ''
  # As for Kafka.
  tls: { caSecret: '', caKey: ca.crt, clientSecret: '', certKey: tls.crt, keyKey: tls.key, servername: '' }
  # Basic authentication.
  auth: { secret: '', username: '', usernameKey: username, passwordKey: password }

redis:
  # redis://, or rediss:// for TLS, with no password in it. If empty, only Kafka is written and there is no gateway.
  url: ''
  tls: { caSecret: '', caKey: ca.crt, clientSecret: '', certKey: tls.crt, keyKey: tls.key, servername: '' }
  # "default" is the user of a Redis that has only requirepass.
  auth: { secret: '', username: default, usernameKey: username, passwordKey: password }

# Where the exchange's standing-data files are: any volume source that every ingest node can read, as in
# { persistentVolumeClaim: { claimName: standing-data } } or { nfs: { server: …, path: … } }.
# A file is read again when it changes. Replace it by renaming.
standingDataVolume: {}

# A CronJob that runs your own command in that volume, to fetch the files and delete old ones.
standingDataFetch:
  enabled: false
  schedule: '30 5 * * 1-5'
  timeZone: Europe/Paris
  # Add your own `repository`, and its `tag` or `digest`.
  image: { pullPolicy: IfNotPresent }
  # As in [/bin/fetch-standing-data]. It can write to its working directory, which is the volume, and to /tmp.
  command: []
  # A run that fails is tried again, six times at most, within this time.
  deadlineSeconds: 3600
  resources: { cpu: 200m, memory: 256Mi }
  nodeSelector: {}
  tolerations: []
  # For its credentials.
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

# One ingest workload for each group of channels. A group may also hold any key of `ingest` below, to override it.
#   cash:
#     # Its health and metrics port on the node. Each group needs its own.
#     port: 9400
#     # As in docs/configuration.md.
#     channels:
#       - id: 10089
#         lines: [239.255.1.1:10089, 239.255.2.1:10089]
#         snapshot: { id: 20089, lines: [239.255.1.2:20089, 239.255.2.2:20089] }
groups: {}

# What every group starts from. Mappings are merged with the group's, and lists are replaced.
ingest:
  # The node's interfaces for lines A and B: names, or addresses.
  interfaces: []
  # Files, folders or patterns in `standingDataVolume`, loaded in order. '.' is the whole volume.
  standingData: []
  # One publishes and the others stand by, each on a node of its own. With 1, a restart loses trades.
  replicas: 2
  # For a group with UTP channels and `config.utp`: the exchange's source ids, one for each replica.
  utpSourceIds: []
  # The request and the limit alike, so that the pod is Guaranteed. With whole CPUs, the kubelet's static policy can
  # give it cores of its own.
  resources: { cpu: 2, memory: 2Gi }
  # Holds events while Kafka is away.
  spool:
    # persistentVolumeClaim outlives the pod, emptyDir only the container, and none keeps the queue in memory.
    type: persistentVolumeClaim
    # Nine tenths of it are used. An upgrade alone cannot add or change a claim: see docs/deployment.md.
    size: 12Gi
    # The cluster's default if empty. Choose local disks.
    storageClass: ''
  # Keeps what was heard as pcap files, deleting the oldest. Its volume is described as the spool's is.
  record: { type: none, size: 50Gi, storageClass: '' }
  # When the feed should run. With it, a feed that never starts raises an alert, and a closed market holds up no upgrade.
  #   timeZone: Europe/Paris
  #   hours: 07:00-18:00
  #   days: [mon, tue, wed, thu, fri]
  #   holidays: [01-01, 12-25, 2027-03-26]
  #   halfDays: { dates: [12-24, 12-31], hours: 07:00-14:05 }
  schedule: {}
  # Seconds that a stopping pod has to hand over. Kubernetes gives it fifteen more.
  shutdownSeconds: 20
  # How long a new pod must have been ready before an upgrade stops the other.
  minReadySeconds: 10
  # Lets a drain evict one replica at a time. Not made for a single replica.
  disruptionBudget: true
  # Further keys of the config file, passed on as they are: logLevel, gapWait, receiveBuffer, utp and so on.
  config: {}
  # Timings only: the paths and the port are the chart's.
  probes:
    startup: { periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 60 }
    # A restart loses the queue in memory, so only a minute's silence causes one.
    liveness: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
    readiness: { periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 3 }
  # The nodes with the cross-connect.
  nodeSelector: {}
  tolerations: []
  # Added to the rule that keeps a group's replicas on different nodes.
  affinity: {}
  priorityClassName: ''
  podLabels: {}
  podAnnotations: {}
  # For ${NAME} in the config.
  extraEnv: []
  # The root is read-only, so a directory that `config` names needs a volume.
  extraVolumes: []
  extraVolumeMounts: []

# Replaces the ingest pods after an upgrade, a group's one at a time, and never the only one that is ready. It comes with
# a Role that lets it read the chart's StatefulSets, and read and evict their pods.
rollout:
  # With false, a pod takes an upgrade only when you delete it.
  enabled: true
  nodeSelector: {}
  tolerations: []

# HTTP and WebSocket access to the books, and the live page.
gateway:
  enabled: true
  replicas: 1
  # The Secret with the token that clients must give. Without one, whoever reaches the Service may read.
  token: { secret: '', key: token }
  # Laid over the sections above, to give it read-only credentials, as in kafka: { auth: { secret: … } }.
  kafka: {}
  registry: {}
  redis: {}
  # As in [--allow-host, books.example.com].
  extraArgs: []
  resources:
    requests: { cpu: 250m, memory: 256Mi }
    limits: { memory: 1Gi }
  service: { type: ClusterIP, port: 80, annotations: {} }
  # It must pass WebSockets and the Host header on.
  ingress:
    enabled: false
    className: ''
    host: ''
    # The Secret with the host's certificate.
    tlsSecret: ''
    annotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ''
  podLabels: {}
  podAnnotations: {}
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

# Follows the prefix's topics into Parquet files: see docs/archive.md.
archive:
  enabled: false
  # Its volume, which outlives an uninstall.
  size: 100Gi
  storageClass: ''
  # A claim to use in place of that.
  existingClaim: ''
  # How many pods share the partitions. More than one need an existingClaim that is ReadWriteMany.
  shares: 1
  # Laid over the sections above, to give it read-only credentials.
  kafka: {}
  registry: {}
  # As in [--flush-interval, '60'].
  extraArgs: []
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { memory: 1Gi }
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ''
  podLabels: {}
  podAnnotations: {}
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

# Publishes the firm's own orders and fills, from a mirror of its order-entry traffic.
orderTap:
  enabled: false
  # Apart from the public prefix, so that Kafka's ACLs can keep it private.
  prefix: private
  # Its health and metrics port on the node.
  port: 9399
  capture:
    # The `capture` target of deploy/Dockerfile: tcpdump, allowed raw sockets without being root.
    image: { repository: tickbridge-capture, tag: '', digest: '', pullPolicy: IfNotPresent }
    # The mirror port.
    interface: ''
    # Narrow it to the gateways' addresses and ports.
    filter: tcp or (vlan and tcp)
    # The kernel's capture buffer, which covers a pause of the tap.
    bufferMiB: 64
    resources: { cpu: 500m, memory: 256Mi }
  # Laid over the sections above. The public feed's passwords and client certificates are never inherited.
  kafka: {}
  registry: {}
  # As ingest's. It holds the day's order entry as captured, accounts included, so give it encrypted storage.
  spool: { type: persistentVolumeClaim, size: 2Gi, storageClass: '' }
  # Further keys of its config file, as in { orderTap: { identifiers: true } }.
  config: {}
  # As in [--standing-data, /var/lib/tickbridge/standing-data/cash.xml].
  extraArgs: []
  resources: { cpu: 1, memory: 1Gi }
  # The node with the mirror port.
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ''
  podLabels: {}
  podAnnotations: {}
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

# Sets the kernel's limits before ingest starts, from an init container of its pod: the chart's only privileged one.
# They stay after an uninstall.
nodeTuning:
  enabled: false
  # A dot in an interface's name is written as a slash, as for sysctl: net.ipv4.conf.eth1/100.rp_filter.
  sysctls:
    # At least the `receiveBuffer` of any group.
    net.core.rmem_max: 67108864
    net.core.netdev_max_backlog: 65536

# The first two need the Prometheus operator. Give each the labels that your Prometheus or Grafana selects by.
monitoring:
  podMonitor: { enabled: false, interval: 10s, labels: {} }
  prometheusRule: { enabled: false, labels: {} }
  # A ConfigMap for Grafana's sidecar.
  dashboard: { enabled: false, labels: { grafana_dashboard: '1' }, annotations: {} }

# What `helm test` runs.
tests:
  # Asks every replica's /readyz, and the gateway's.
  ready: true
  # Runs `tickbridge doctor` with each group's config, on one of the group's nodes.
  doctor: true

serviceAccount:
  # No pod is given its token. The rollout has an account of its own.
  create: true
  name: ''
  annotations: {}

# Of every pod and container, but for what node tuning and the capture need.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
