"""A live programme: its histories and rosters, the advice, and what it gained."""
