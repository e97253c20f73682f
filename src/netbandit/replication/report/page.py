"""Fills the report's template. Pictures are embedded, so the page needs no other file."""

import base64
import json
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from netbandit.basics.files import read_bytes, write_text
from netbandit.replication import paper
from netbandit.replication.labels import box_note, short_label
from netbandit.replication.report import tables as shown
from netbandit.replication.report.findings import findings, read_tables, theory_facts
from netbandit.replication.results import Results, read_by_name
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.villages.files import CHECKSUMS

_DRAWING_PACKAGES = ("pandas", "matplotlib")


def write_report(
    runs: list[str], tables: list[str], pictures: list[str], config: str,
    left_out: list[str], commit: str, reduced: bool, output: Output,
) -> None:  # fmt: skip
    values = json.loads(read_bytes(config))["config"]
    results, data = read_by_name(runs), read_tables(tables)
    settings = {name: values["settings"][name] for name in data["claims"]["setting"].unique()}
    figures = _figures(values, results, pictures)
    of_experiments = {file for figure in figures for file in figure["pictures"].values()}
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {"embedded": _embedded, "interval": shown.interval}
    environment.filters |= {"policy_name": short_label, "box_note": box_note}
    template = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        citation=paper.CITATION,
        style=Path(__file__).with_name("report.css").read_text(encoding="utf-8"),
        findings=[] if reduced else findings(data),
        theory=theory_facts(data),
        settings=settings,
        verdicts=_verdicts(data["claims"], data["claim_shares"]),
        counts=data["claims"].groupby(["setting", "verdict"]).size().to_dict(),
        figures=figures,
        studies={Path(file).stem: file for file in pictures if file not in of_experiments},
        tables=shown.all_tables(data, results, values["studies"]),
        left_out=left_out,
        reduced=reduced,
        commit=commit,
        versions=_versions(results),
        checksums=CHECKSUMS if "table2" in data else {},
        config=yaml.safe_dump(values, sort_keys=False, allow_unicode=True, default_flow_style=None),
    )
    write_text(output, page)


def _figures(
    config: dict[str, Any], results: dict[str, Results], pictures: list[str]
) -> list[dict[str, Any]]:
    by_name = {(Path(file).parent.name, Path(file).stem): file for file in pictures}
    return [
        {
            "name": name,
            "title": each["title"] or name,
            "of_paper": name in paper.RUNS,
            "pictures": {key: by_name[key, each["figure"] or name] for key in each["settings"]},
        }
        for name, each in (config["experiments"] | config["studies"]).items()
        if name in results and each["plot"] != "none"
    ]


def _verdicts(claims: pd.DataFrame, shares: pd.DataFrame) -> list[dict[str, dict[str, Any]]]:
    """For each claim, its row by setting. A row's `points` maps each point to its shares."""
    points: dict[tuple[int, str], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for share in shares.fillna({"point": ""}).itertuples():
        points[share.claim, share.setting][share.point].append(share)
    rows = claims.astype(object).where(claims.notna(), None)
    return [
        {
            row["setting"]: row | {"points": list(points[number, row["setting"]].items())}
            for row in claim.to_dict("records")
        }
        for number, claim in rows.groupby("claim")
    ]


def _versions(results: dict[str, Results]) -> dict[str, str]:
    """Those that made the runs, which may be older than the ones installed now."""
    used: dict[str, set[str]] = defaultdict(set)
    for each in results.values():
        for package, found in each.about["versions"].items():
            used[package].update(found)
    simulating = {package: " and ".join(sorted(found)) for package, found in used.items()}
    return simulating | {package: version(package) for package in _DRAWING_PACKAGES}


def _embedded(picture: str) -> str:
    return "data:image/png;base64," + base64.b64encode(read_bytes(picture)).decode()


if __name__ == "__main__":
    run_step(write_report)
