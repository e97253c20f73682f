"""A user's file into a table or a Network."""
