"""List the shipped experiments that each further table and figure is made from."""

from netbandit.replication import paper

# The studies of the lower bounds, each with its kind of hard instance.
HARD = {
    f"hard_{instance}_{varied}": instance
    for instance in ("summed", "individual")
    for varied in ("size", "horizon")
}
# The studies of our own policies, each with the paper's experiment that it is paired with.
BEYOND = {f"beyond_{name}": name for name in paper.RUNS}
EVIDENCE = [*paper.RUNS, "scaling", "crossing", "faint_signal", *HARD, "retuned_signal"]
READ_BY_REPORT = {*EVIDENCE, *BEYOND, "steps", "long_horizon"}

# The test of the rates with the best constants: each contestant's policy. The last is the control.
SHARP = {"nse-fs": "nse-fs", "nse": "nse", "nse-summed": "nse"}
