"""Define the `netbandit` command."""
