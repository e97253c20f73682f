"""Moments and least squares: what the paper's algorithms and their rivals learn with."""
