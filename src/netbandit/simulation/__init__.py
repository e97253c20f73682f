"""Play a policy against true effects, and return its regret curve."""
