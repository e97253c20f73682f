"""One algorithm a file. No policy reads a file, plots, or sees the true effects."""
