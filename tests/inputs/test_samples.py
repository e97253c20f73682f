"""Made-up files in the forms that other programs save, each pinned to what it gets.

A row of expected.csv has the counts that a reading must give, a pattern that the message must
match under `says`, and whether the file is `refused`.
"""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from netbandit import InputError
from netbandit.cli.app import app

CASES = [
    case | {"folder": file.parent}
    for file in sorted(Path(__file__).parent.glob("samples/*/expected.csv"))
    for case in csv.DictReader(file.read_text(encoding="utf-8").splitlines())
]
FIELD_CASES = [case for case in CASES if case["folder"].name == "field-files"]
COUNTS = ("people", "links", "rounds", "missing_outcomes")
RESAVED = {
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "capitals": lambda text: text.upper().encode("utf-8-sig"),
}


def named(case):
    return f"{case['history'] or case['network']} {case.get('flags', '')}".strip()


def inspected(case):
    """The facts that were read, or None after a refusal, and all that was said."""
    files = [
        word for key in ("network", "history") if case[key] for word in (f"--{key}", case[key])
    ]
    flags = shlex.split(case.get("flags", ""))
    result = CliRunner().invoke(app, ["inspect", "--json", *files, *flags])
    assert result.exception is None or isinstance(result.exception, InputError)
    message = str(result.exception or result.stderr)
    for name in files[1::2]:  # a file's own name must not pass for the cause
        message = message.replace(name, "")
    return None if result.exception else json.loads(result.stdout), message


def judge(case):
    facts, message = inspected(case)
    assert (facts is None) == bool(case["refused"]), message
    assert re.search(case["says"], message, re.IGNORECASE), message
    for key in filter(case.get, COUNTS):
        assert facts[key] == int(case[key])
    for index, key in enumerate(("first_round", "last_round")):
        if case.get(key):
            assert case[key].lower() in facts["first_and_last_round"][index].lower()


@pytest.mark.parametrize("case", CASES, ids=named)
def test_the_file_is_read_rightly_or_says_why_not(case, monkeypatch):
    monkeypatch.chdir(case["folder"])
    judge(case)


@pytest.mark.parametrize("form", RESAVED)
@pytest.mark.parametrize("case", FIELD_CASES, ids=named)
def test_so_is_a_field_file_that_was_saved_in_another_way(case, form, tmp_path, monkeypatch):
    for name in filter(None, map(case.get, ("network", "history"))):
        (tmp_path / name).write_bytes(RESAVED[form]((case["folder"] / name).read_text()))
    monkeypatch.chdir(tmp_path)
    judge(case)
