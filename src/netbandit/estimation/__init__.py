"""Moments, least squares and posteriors: what policies learn with."""
