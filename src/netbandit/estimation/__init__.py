"""The paper's algorithms and their rivals learn with these moments and regressions."""
