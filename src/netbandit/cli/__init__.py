"""The `netbandit` command."""
