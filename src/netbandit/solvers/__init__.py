"""The optimisation problems inside the policies."""
