"""Every case of ../shared/inputs and ../shared/field-files, judged as their README says."""

import csv
import json
import re
import shlex

import pytest
from typer.testing import CliRunner

from netbandit import InputError
from netbandit.cli.app import app
from tests.conftest import unavailable
from tests.support import SHARED

CASES = [
    case | {"folder": file.parent}
    for file in (SHARED / name / "expected.csv" for name in ("inputs", "field-files"))
    for case in (csv.DictReader(file.read_text().splitlines()) if file.is_file() else [{}])
]
FIELD_CASES = [case for case in CASES if case["folder"].name == "field-files"]
RESAVED = {
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "capitals": lambda text: text.upper().encode("utf-8-sig"),
}


def named(case):
    return f"{case.get('history') or case.get('network')} {case.get('flags', '')}".strip()


def judge(case):
    if "network" not in case:
        unavailable(f"the sample inputs are not in ../shared/{case['folder'].name}")
    files = [
        word for key in ("network", "history") if case[key] for word in (f"--{key}", case[key])
    ]
    flags = shlex.split(case.get("flags", ""))
    result = CliRunner().invoke(app, ["inspect", "--json", *files, *flags])
    assert result.exception is None or isinstance(result.exception, InputError)
    message = str(result.exception or result.stderr)
    for name in files[1::2]:  # a file's own name must not pass for the cause
        message = message.replace(name, "")
    keys = ("people", "links", "rounds", "missing_outcomes")
    counts = {key: int(case[key]) for key in keys if case.get(key)}
    facts = {} if result.exception else json.loads(result.stdout)
    ends = zip(("first_round", "last_round"), facts.get("first_and_last_round", []), strict=False)
    in_order = all(case.get(key, "").lower() in label.lower() for key, label in ends)
    right = counts and counts.items() <= facts.items() and in_order
    assert right or (case["or_says"] and re.search(case["or_says"], message, re.I)), message


@pytest.mark.parametrize("case", CASES, ids=named)
def test_the_file_is_read_rightly_or_says_why_not(case, monkeypatch):
    if case["folder"].is_dir():
        monkeypatch.chdir(case["folder"])
    judge(case)


@pytest.mark.parametrize("form", RESAVED)
@pytest.mark.parametrize("case", FIELD_CASES, ids=named)
def test_so_is_a_field_file_that_was_saved_in_another_way(case, form, tmp_path, monkeypatch):
    for name in filter(None, map(case.get, ("network", "history"))):
        (tmp_path / name).write_bytes(RESAVED[form]((case["folder"] / name).read_text()))
    monkeypatch.chdir(tmp_path)
    judge(case)
