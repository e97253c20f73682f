"""The modules here solve the optimisation problems inside the policies."""
