"""Every case of ../shared/inputs, judged as its README says."""

import csv
import json
import re

import pytest
from typer.testing import CliRunner

from netbandit import InputError
from netbandit.cli.app import app
from tests.conftest import unavailable
from tests.support import SHARED

EXPECTED = SHARED / "inputs" / "expected.csv"
CASES = list(csv.DictReader(EXPECTED.read_text().splitlines())) if EXPECTED.is_file() else [{}]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.get("history") or case.get("network"))
def test_the_file_is_read_rightly_or_says_why_not(case, monkeypatch):
    if not case:
        unavailable("the sample inputs are not in ../shared/inputs")
    monkeypatch.chdir(EXPECTED.parent)
    files = [
        word for key in ("network", "history") if case[key] for word in (f"--{key}", case[key])
    ]
    result = CliRunner().invoke(app, ["inspect", "--json", *files])
    assert result.exception is None or isinstance(result.exception, InputError)
    message = str(result.exception or result.stderr)
    for name in files[1::2]:  # a file's own name must not pass for the cause
        message = message.replace(name, "")
    counts = {key: int(case[key]) for key in ("people", "links", "rounds") if case[key]}
    right = counts and not result.exception and counts.items() <= json.loads(result.stdout).items()
    assert right or (case["or_says"] and re.search(case["or_says"], message, re.I)), message
