"""This package plays a policy against true effects, and returns its regret curve."""
