"""This package reads a user's file into a table or a Network."""
