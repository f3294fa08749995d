# Boots a node whose disk is the working directory. Takes its name, its address, and the images to load.
set -eu
name=$1 address=$2
shift 2

hostname "$name"
mount -t tmpfs tmpfs /run
for folder in lib log; do
  mkdir -p "$folder"
  mount --bind "$folder" "/var/$folder"
done

# The kubelet insists on these, and they are the host's. So it is shown files that say what it wants.
for setting in vm/overcommit_memory=1 vm/panic_on_oom=0 kernel/panic=10 kernel/panic_on_oops=1 \
  kernel/keys/root_maxkeys=1000000 kernel/keys/root_maxbytes=25000000; do
  file=$(mktemp -p /run)
  echo "${setting#*=}" >"$file"
  mount --bind -o ro "$file" "/proc/sys/${setting%=*}"
done

# These two are the node's own. Until it is tuned, no socket can join a group.
echo 1 >/proc/sys/net/ipv4/ip_forward
echo 0 >/proc/sys/net/ipv4/igmp_max_memberships

containerd --config containerd.toml >>log/containerd.log 2>&1 &
until [ -S /run/containerd/containerd.sock ]; do sleep 0.2; done
for image; do ctr --namespace k8s.io images import "$image"; done
kubelet --config kubelet.json --kubeconfig kubeconfig --node-ip "$address" >>log/kubelet.log 2>&1 &
wait $!
