"""This package reads a live programme's files, advises it, and estimates what it gained."""
