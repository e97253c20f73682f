# A one-node Slurm without accounting, for tests/cluster/run.

# The plugin's default, sacct, needs an accounting database.
profile_arguments=(--slurm-status-command squeue --slurm-init-seconds-before-status-checks 5)

start_scheduler() {
    empty /etc/slurm /etc/munge /run/munge /var/lib/munge /var/log/munge /var/spool/slurm
    mungekey --create
    munged
    cat > /etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=node(127.0.0.1)
SlurmUser=root
StateSaveLocation=/var/spool/slurm
SlurmdSpoolDir=/var/spool/slurm/node
SlurmctldPidFile=/var/spool/slurm/slurmctld.pid
SlurmdPidFile=/var/spool/slurm/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=node Default=YES State=UP
CONF
    slurmctld
    slurmd
    is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }
    until_true is_idle
}

hold_jobs() { scontrol update PartitionName=main State=DOWN; }
release_jobs() { scontrol update PartitionName=main State=UP; }
queued_jobs() { squeue --noheader --format=%i; }
kill_job() { scancel "$1"; }
