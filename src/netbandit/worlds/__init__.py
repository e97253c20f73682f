"""A world says how outcomes come about. It is the side of a run that no policy sees."""
