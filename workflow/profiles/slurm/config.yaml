# See docs/running.md. Each job's memory and run time come from its rule.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 60
max-jobs-per-timespan: 400/4s
