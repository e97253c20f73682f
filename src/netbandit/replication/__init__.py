"""Experiments, summaries, claims, figures and the report."""

import atexit
import gc
import sys

# A job starts as `python -m netbandit.replication...`, and so does this file, before any library.
# The cycle collector would spend a third of a short job on those libraries' own objects.
if sys.argv[:1] == ["-m"] or "snakemake" in sys.modules:
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
