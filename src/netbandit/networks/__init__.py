"""This package holds networks, effects and hard instances in memory, and touches no file."""
