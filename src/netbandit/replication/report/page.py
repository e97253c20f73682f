"""Fill the report's template. Pictures are embedded, so the page needs no other file."""

import base64
import json
import re
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.yaml_text import as_yaml
from netbandit.replication import paper
from netbandit.replication.claims.catalogue import MAIN_IDEA_CLAIM
from netbandit.replication.claims.notes import MARKS
from netbandit.replication.looks import quantity_label, setting_label, short_label
from netbandit.replication.report import findings
from netbandit.replication.report import tables as report_tables
from netbandit.replication.report.findings import read_tables, shares
from netbandit.replication.results import Results, changed_in, read_by_name
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.villages.catalogue import CHECKSUMS

_TEMPLATES = ("report.html.j2", "macros.html.j2")
_DRAWING_PACKAGES = ("pandas", "matplotlib", "seaborn")


def write_report(
    runs: list[str],
    tables: list[str],
    pictures: list[str],
    config: str,
    left_out: list[str],
    commit: str,
    reduced: bool,
    output: Output,
) -> None:
    """Render the report from the runs, tables and pictures.

    A reduced or changed run gets no answer and no findings. `left_out` names what lacked its data.
    """
    values = json.loads(read_bytes(config))["config"]
    results = read_by_name(runs)
    data = read_tables(tables)
    judged = data["claims"].loc[data["claims"]["claim"] == 1, "setting"]
    settings = {name: values["settings"][name] for name in judged}
    figures = _figures(values, results, pictures)
    of_experiments = {file for figure in figures for file in figure["pictures"].values()}
    concludes = findings.is_conclusive(data) and not (reduced or changed_in(results.values()))
    page = _template().render(
        citation=paper.CITATION,
        main_idea=paper.MAIN_IDEA,
        main_idea_claim=MAIN_IDEA_CLAIM,
        style=_text("report.css"),
        answer=findings.answer(data) if concludes else "",
        share_table=findings.share_table(data),
        findings=findings.findings(data) if concludes else [],
        theory=findings.theory_facts(data),
        marks=MARKS,
        notes=claim_notes(data["claims"]),
        settings=settings,
        verdicts=_verdicts(data["claims"], data["claim_shares"]),
        causes=shares(data, "studies", "setting", experiment="baseline_causes").to_dict(),
        steps=_steps(data),
        experiments={
            name: entry for name, entry in values["experiments"].items() if name in results
        },
        rates=values["rates"],
        rate_notes=data["rate_tests"].dropna(subset="note") if "rate_tests" in data else None,
        figures=figures,
        studies={Path(file).stem: file for file in pictures if file not in of_experiments},
        tables=report_tables.all_tables(data, results),
        left_out=left_out,
        reduced=reduced,
        changed=_changed(results, values["settings"]),
        commit=commit,
        versions=_versions(results),
        checksums=CHECKSUMS if "table2" in data else {},
        config=as_yaml(values),
    )
    write_text(output, page)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.DictLoader({name: _text(name) for name in _TEMPLATES}),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"embedded": _embedded, "interval": report_tables.interval}
    environment.filters |= {
        "policy_name": short_label,
        "setting_name": setting_label,
        "quantity_name": quantity_label,
    }
    return environment.get_template("report.html.j2")


def _changed(results: dict[str, Results], settings: dict[str, Any]) -> dict[str, list[str]]:
    by_setting = {name: changed_in(results.values(), name) for name in settings}
    return {name: changes for name, changes in by_setting.items() if changes}


def _steps(data: dict[str, pd.DataFrame]) -> dict[tuple[str, str], float]:
    """Return each policy's share of random play's regret, by setting of the study `steps`."""
    return {
        (policy, setting): share
        for policy in paper.ALGORITHMS
        for setting, share in shares(
            data, "studies", "setting", experiment="steps", policy=policy
        ).items()
    }


def _figures(
    config: dict[str, Any], results: dict[str, Results], pictures: list[str]
) -> list[dict[str, Any]]:
    """List each experiment's figures for the template, with their picture under each setting."""
    by_name = {(Path(file).parent.name, Path(file).stem): file for file in pictures}
    figures = []
    for name, entry in (config["experiments"] | config["studies"]).items():
        if name not in results or entry["plot"] == "none":
            continue
        stem = entry["figure"] or name
        title = entry["title"] or name
        titles = {stem: title}
        for measure in results[name].measures:
            titles[f"{stem}_{measure}"] = f"{title}: {quantity_label(measure)}"
        figures += [
            {
                "name": name,
                "title": heading,
                "of_paper": name in paper.RUNS and file == stem,
                "pictures": {setting: by_name[setting, file] for setting in entry["settings"]},
            }
            for file, heading in titles.items()
        ]
    return figures


def _verdicts(claims: pd.DataFrame, seen: pd.DataFrame) -> dict[int, dict[str, dict[str, Any]]]:
    """Return each claim's row by setting. A row's `points` pairs each point with its shares."""
    points: dict[tuple[int, str], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for share in seen.astype({"point": object}).fillna({"point": ""}).itertuples():
        points[share.claim, share.setting][share.point].append(share)
    rows = claims.astype(object).where(claims.notna(), None)
    return {
        number: {
            row["setting"]: row | {"points": list(points[number, row["setting"]].items())}
            for row in claim.to_dict("records")
        }
        for number, claim in rows.groupby("claim")
    }


def claim_notes(claims: pd.DataFrame) -> dict[int, dict[tuple[str, ...], list[str | int]]]:
    """Return each claim's sentences of notes, grouped by the settings that they apply to.

    No sentence is shown twice. One that an earlier claim has is replaced by that claim's number.
    """
    explained_by_marks = {meaning for _, meaning in MARKS.values()}
    first_claim: dict[str, int] = {}
    notes: dict[int, dict[tuple[str, ...], list[str | int]]] = {}
    for number, rows in claims.astype({"note": object}).fillna({"note": ""}).groupby("claim"):
        settings = defaultdict(list)
        notes[number] = defaultdict(list)
        for row in rows.itertuples():
            for sentence in re.split(r"(?<=\.) (?=[A-Z])", row.note):
                settings[sentence].append(row.setting)
        for sentence, names in settings.items():
            if sentence and sentence not in explained_by_marks:
                first = first_claim.setdefault(sentence, number)
                notes[number][tuple(names)].append(sentence if first == number else first)
    return notes


def _versions(results: dict[str, Results]) -> dict[str, str]:
    """Return the package versions that made the runs, which may be older than those installed."""
    used: dict[str, set[str]] = defaultdict(set)
    for experiment in results.values():
        for package, numbers in experiment.about["versions"].items():
            used[package].update(numbers)
    simulating = {package: " and ".join(sorted(numbers)) for package, numbers in used.items()}
    return simulating | {package: version(package) for package in _DRAWING_PACKAGES}


def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _embedded(picture: str) -> str:
    return "data:image/png;base64," + base64.b64encode(read_bytes(picture)).decode()


if __name__ == "__main__":
    run_step(write_report)
