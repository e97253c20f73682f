"""Turns the config into the arguments of jobs. Nothing here writes a file."""
