"""This package solves the optimisation problems inside the policies."""
