"""Turns the config into runs, and packs the runs into jobs. Nothing here writes a file."""
