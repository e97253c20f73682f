"""Users' files into a Network or a History."""
