"""The modules here read a user's file into a table or a Network."""
