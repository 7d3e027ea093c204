#!/usr/bin/env bash
# Tries slurm-sweep.sh on a real one-node Slurm, and compares its results with one plain run.
#
# usage: sudo slurm-try.sh [LRCSIM]     (default: target/release/lrcsim)
#
# Installs Debian's slurm-wlm if it is missing. The daemons get a temporary folder and namespaces of
# their own, in which loopback is the only network, and they end with this script.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
LRCSIM=$(realpath -e "${1:-$here/../target/release/lrcsim}")
export LRCSIM

if [[ ${2:-} != --inside ]]; then
    if ((EUID != 0)); then
        echo "slurmd needs root" >&2
        exit 2
    fi
    if ! hash slurmctld slurmd sbatch munged ip 2>/dev/null; then
        apt-get update -q
        DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends slurm-wlm munge iproute2
    fi
    exec unshare --net --uts bash "$0" "$LRCSIM" --inside
fi

ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, which ignores 127.0.0.1 when it asks if there is IPv4.
ip address add 127.0.0.2/8 dev lo
hostname localhost

work=$(mktemp -d)
daemons=()
finish() {
    local status=$?
    ((status == 0)) || tail -n 20 "$work"/*.log "$work"/*.shards/*.log >&2 || true
    timeout 10 scancel --me 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap finish EXIT
chmod 755 "$work"
cd "$work"

wait_until() {
    for _ in {1..240}; do
        if "$@"; then return; fi
        sleep 0.5
    done
    echo "gave up waiting for: $*" >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=lrcsim
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
mkdir state spool
mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >munged.log 2>&1 &
daemons+=($!)
wait_until test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
wait_until node_is_idle

cat >sweep.toml <<'TOML'
trials = 25
codes = ["bent:m=4,weight=high", "anticode:m=4,s=3", "rs:k=10,parity=4"]
cluster = { racks = 16, nodes_per_rack = 4, node_bandwidth = "10 Gbit/s" }
data = { size = "100 GB", chunk = "64 MiB" }
failures = [{ kind = "crash", at = "0s", count = 1 }]
sweep = { "failures.0.count" = [1, 4] }
TOML
arguments=(--set "repair.wait=15 min" --events)
"$here/slurm-sweep.sh" sweep.toml 4 merged "${arguments[@]}"
wait_until queue_is_empty
cat merged.shards/merge.log
"$LRCSIM" run sweep.toml --out whole "${arguments[@]}" >/dev/null
diff -r whole merged
echo "$(sinfo --version): four shards and their merge gave the bytes of one run"

SLURM_OPTIONS=--exclusive "$here/slurm-sweep.sh" sweep.toml 1 exclusive -v --no-plots
wait_until queue_is_empty
grep -q 'running jobs=2' exclusive.shards/0.log
test -s exclusive/summary.csv
echo "under --exclusive, a shard used both of the node's CPUs"
