"""Fills the report's template. Pictures are embedded, so the page needs no other file."""

import base64
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from netbandit.files import read_bytes, write_text
from netbandit.networks.villages import CHECKSUMS
from netbandit.replication.paper import CITATION
from netbandit.replication.report import tables
from netbandit.replication.storage import read_table

_DRAWING_PACKAGES = ("pandas", "matplotlib")


def write_report(
    files: dict[str, list[str]], collected: dict[str, str], figures: list[dict[str, Any]],
    left_out: list[str], commit: str, reduced: bool, output: str,
) -> None:  # fmt: skip
    """`files` has each task's outputs by its name, and `collected` each experiment's runs."""
    config = tables.saved_config(files["saved_config"][0])
    verdicts = pd.read_csv(files["claims"][0]).fillna({"share_of_random_play": ""})
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {"embedded": _embedded, "interval": tables.interval}
    template = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        citation=CITATION,
        style=Path(__file__).with_name("report.css").read_text(encoding="utf-8"),
        settings={name: config["settings"][name] for name in verdicts["setting"].unique()},
        claims=[claim.to_dict("records") for _, claim in verdicts.groupby("claim")],
        counts=verdicts.groupby(["setting", "verdict"]).size().to_dict(),
        figures=figures,
        studies={
            name.removeprefix("figure/study/"): outputs[-1]
            for name, outputs in files.items()
            if name.startswith("figure/study/")
        },
        tables=_tables(files, collected, config),
        left_out=left_out,
        reduced=reduced,
        commit=commit,
        versions=_versions(collected),
        checksums=CHECKSUMS if "table2" in files else {},
        config=yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None),
    )
    write_text(output, page)


def _tables(
    files: dict[str, list[str]], collected: dict[str, str], config: dict[str, Any]
) -> dict[str, tables.Table]:
    readers = {
        "table1": tables.bounds_table,
        "table2": tables.villages_table,
        "comparison": tables.comparison_table,
    }
    found = {name: reader(files[name][0]) for name, reader in readers.items() if name in files}
    for name in ("main", "beyond_main"):
        if name in collected:
            found[name] = tables.final_regret_table([collected[name]])
    wrong = {
        study["title"] or name: collected[name]
        for name, study in config["studies"].items()
        if name.startswith("wrong_") and name in collected
    }
    return found | ({"wrong": tables.wrong_model_table(wrong)} if wrong else {})


def _versions(collected: dict[str, str]) -> dict[str, str]:
    """Those that made the runs, which may be older than the ones installed now."""
    used: dict[str, set[str]] = defaultdict(set)
    for file in collected.values():
        for package, found in read_table(file)[1]["versions"].items():
            used[package].update(found)
    simulating = {package: " and ".join(sorted(found)) for package, found in used.items()}
    return simulating | {package: version(package) for package in _DRAWING_PACKAGES}


def _embedded(picture: str) -> str:
    return "data:image/png;base64," + base64.b64encode(read_bytes(picture)).decode()
