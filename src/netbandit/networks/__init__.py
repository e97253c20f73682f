"""Networks and their effects: drawn at random, or read from files."""
