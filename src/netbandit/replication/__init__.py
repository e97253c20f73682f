"""Replicate the paper, and play the league.

Data flows one way, and so do the imports. The modules in this folder hold the paper's facts, the
statistics and the stored formats. `config` becomes jobs in `planning`, which `steps` plays.
`results` reads their runs for `tables`, `figures` and `claims`, which end in the `report`.
"""
