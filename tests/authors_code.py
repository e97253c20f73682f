"""Regret against that measured with the authors' own code. docs/methods.md has the method."""

import csv
import math

import netbandit
from tests.support import REPOSITORY

MEASURED = list(csv.DictReader((REPOSITORY / "tests/authors_code.csv").read_text().splitlines()))
POINT = ("setting", "size", "sparsity", "signal", "horizon")


def ours(row, runs):
    return netbandit.simulate(row["policy"], runs=runs, **{key: row[key] for key in POINT})


def distance(row, runs):
    """Of our mean from theirs, in standard errors of the difference."""
    result = ours(row, runs)
    error = math.hypot(result.sd_regret / math.sqrt(runs), float(row["standard_error"]))
    return (result.mean_regret - float(row["regret"])) / error
