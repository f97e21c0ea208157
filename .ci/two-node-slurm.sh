#!/usr/bin/env bash
# Runs a command on the login node of a private SLURM with two compute nodes. Needs root.
#   two-node-slurm.sh COMMAND...
# Each machine is a network namespace with a host name of its own, and none has a route to the outside.
# The nodes' firewalls let nobody connect to them but SLURM. Everything ends with the command.
# Needs iproute2 and nftables, as well as the packages that local-slurm.sh names.
set -euo pipefail
if (($$ != 1)); then
    exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc bash "$0" "${@:?give a command}"
fi

nodes=(node1 node2)
mount -t tmpfs tmpfs /run
dir=/run/slurm
mkdir -p "$dir/state"
export SLURM_CONF=$dir/slurm.conf

printf '%s\n' "127.0.0.1 localhost" "10.77.0.100 login" "10.77.0.1 node1" "10.77.0.2 node2" > "$dir/hosts"
mount --bind "$dir/hosts" /etc/hosts
hostname login
ip link set lo up
ip link add switch up type bridge
ip address add 10.77.0.100/24 dev switch
for node in "${nodes[@]}"; do
    ip netns add "$node"
    ip link add "$node" up master switch type veth peer name eth0 netns "$node"
    ip -n "$node" address add "10.77.0.${node#node}/24" dev eth0
    ip -n "$node" link set eth0 up
    ip -n "$node" link set lo up
    ip netns exec "$node" nft -f - <<RULES
table ip firewall {
    chain input {
        type filter hook input priority 0
        iif eth0 tcp flags & (syn | ack) == syn tcp dport != 6818-6918 drop
    }
}
RULES
done

(umask 077; head -c 128 /dev/urandom > "$dir/munge.key")
cat > "$SLURM_CONF" <<CONF
ClusterName=pair
SlurmctldHost=login
SlurmdPort=6818
SrunPortRange=6819-6918
SlurmUser=root
AuthInfo=socket=$dir/munge.sock
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool-%n
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/%n.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
KillWait=5
MinJobAge=3600
NodeName=node[1-2] CPUs=8 RealMemory=64000
PartitionName=debug Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
munged --socket="$dir/munge.sock" --key-file="$dir/munge.key" --origin=127.0.0.1 \
    --pid-file="$dir/munged.pid" --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
slurmctld -c
for node in "${nodes[@]}"; do
    nsenter --net="/run/netns/$node" unshare --uts sh -c "hostname $node && slurmd"
done
until [ "$(timeout 10 sinfo -h -o '%D %T' 2>/dev/null)" = "2 idle" ]; do
    if ((SECONDS > 90)); then tail "$dir"/*.log >&2; echo "the nodes never became idle" >&2; exit 1; fi
    sleep 0.5
done

# This shell stays as the first process, so that the kernel ends all the others when it exits.
"$@"
exit
