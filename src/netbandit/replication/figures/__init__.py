"""Figures, drawn from collected results. Nothing here simulates."""
