# See docs/running.md. Each job's memory and run time come from its rule.
executor: cluster-generic
jobs: 100
local-cores: 2
latency-wait: 60
max-jobs-per-timespan: 400/4s
# An outdated output goes first, so that a job which never starts cannot pass as finished.
cluster-generic-submit-cmd: >-
  rm -f {output:q} && mkdir -p .snakemake/sge_logs &&
  qsub -terse -cwd -V -S /bin/sh -j y -o .snakemake/sge_logs
  -l h_rt=$(({resources.runtime} * 60)),mem_free={resources.mem_mb}M
# A job that has left the queue counts as done. Outputs appear whole or not at all, so Snakemake
# then finds out itself whether it worked. That needs no accounting, which many sites delay.
cluster-generic-status-cmd: >-
  sh -c 'answer=$(qstat -j "$1" 2>&1); case "$answer" in
  *"error reason"*) qdel "$1" >&2; echo failed;;
  *"do not exist"*) echo success;;
  *) echo running;; esac' status
cluster-generic-cancel-cmd: qdel
