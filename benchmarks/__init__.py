"""Speed, memory and accuracy, as ratios within one run. See docs/running.md."""
