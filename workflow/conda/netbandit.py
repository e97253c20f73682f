"""Lets a job in a conda environment import the installed package, and nothing that lies by it."""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parents[3])]
