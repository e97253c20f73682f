"""These steps prepare the networks, simulate and collect. `running` runs any step from a shell."""
