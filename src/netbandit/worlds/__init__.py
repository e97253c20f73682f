"""How outcomes come about: the side of a run that no policy sees."""
