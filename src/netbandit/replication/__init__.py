"""Experiments, summaries, claims, figures and the report."""

import sys

from netbandit.replication.start_up import calm_collector, defer_unused_numpy

# A job starts as `python -m netbandit.replication...`, and so does this file, before any library.
if sys.argv[:1] == ["-m"]:
    calm_collector()
    defer_unused_numpy()
elif "snakemake" in sys.modules:
    calm_collector()
