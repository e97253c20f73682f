"""This package is the `netbandit` command."""
