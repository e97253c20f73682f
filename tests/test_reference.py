"""Regret against that measured with the authors' own code. docs/methods.md has the method."""

import csv
import math

import pytest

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


@pytest.mark.parametrize(
    "row", MEASURED, ids=lambda row: "-".join(map(row.get, ("policy", *POINT)))
)
def test_our_regret_is_that_of_the_authors_code(row):
    assert abs(distance(row, runs=max(60, int(row["runs"])))) < 3.5


def test_the_april_baseline_replays_about_as_often_as_theirs():
    (row,) = [row for row in MEASURED if row["policy"] == "linucb"]
    assert ours(row, 100).empty_box_share == pytest.approx(float(row["empty_box_share"]), abs=0.01)


def test_the_comparison_rejects_another_setting():
    (row,) = [row for row in MEASURED if (row["policy"], row["runs"]) == ("nse", "100")]
    assert abs(distance(row | {"setting": "stated"}, runs=60)) > 3.5
