"""The model behind our two Thompson policies. None of the paper's algorithms uses it."""
