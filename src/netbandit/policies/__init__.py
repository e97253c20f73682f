"""Each file here has one algorithm. No policy reads a file, plots, or sees the true effects."""
