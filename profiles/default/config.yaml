# Snakemake reads this by itself on every run, but only from here, beside the Snakefile.
# It overrules any other profile, so it sets no resources, and its throttle only if it is alone.
__use_yte__: true
__definitions__:
  - import os, sys
?if not os.environ.get("SNAKEMAKE_PROFILE") and not any(w.startswith("--prof") for w in sys.argv):
  # Snakemake goes through all waiting jobs once in each such span for every job that has finished.
  # With its default of 1s that comes to fill a core. A longer span delays its exit by as much.
  max-jobs-per-timespan: 400/4s
scheduler: greedy
rerun-incomplete: true
rerun-triggers: [code, input, mtime, params] # not software-env: turning on conda changes no run
force-use-threads: true # or a rule with `run:` would start a second Snakemake
# Inputs up to this size are compared by content, so touching one reruns nothing.
max-checksum-file-size: 1GB
# All but source-cache, which Snakemake would keep in the home folder, and that may be read-only.
shared-fs-usage:
  [persistence, input-output, software-deployment, software-deployment-cache, sources, storage-local-copies]
