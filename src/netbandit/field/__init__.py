"""Read a live programme's files, advise it, and estimate what it gained."""
