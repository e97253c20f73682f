"""Experiments, summaries, claims, figures and the report."""
