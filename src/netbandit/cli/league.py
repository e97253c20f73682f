"""`netbandit league`: every policy on the same cases, and where a newcomer wins and loses."""

import csv
import json
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from netbandit.cli.replicate import prepared_command
from netbandit.cli.waiting import run_with_progress

Row = dict[str, str]


def league(
    context: typer.Context,
    policy: Annotated[
        list[str] | None, typer.Option(help="A newcomer, as FILE.py:Class. It may be repeated.")
    ] = None,
    cores: Annotated[str, typer.Option(help="A number, or all.")] = "all",
) -> None:
    """Play the league here. Stored runs are kept, so a newcomer plays alone the second time.

    Further arguments go to Snakemake, such as --config preset=quick.
    """
    from netbandit.policies.registry import policy_options

    newcomers = list(dict.fromkeys(policy or []))
    for name in newcomers:
        policy_options(name, {})
    entry = ["--config", f"league.newcomers={json.dumps(newcomers)}"] * bool(newcomers)
    command = prepared_command(["league", "--cores", cores, *context.args, *entry])
    status, results = run_with_progress(command, opens="league.png")
    if status == 0 and results is not None:
        with Path(results, "league.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        for name in newcomers:
            _print_newcomer(name, rows)
        if not newcomers:
            _print_leaders(rows)
    raise typer.Exit(status)


def standing(row: Row) -> str:
    """Against the best other policy, by the paired 95% interval."""
    lower, upper = (float(row[key] or "nan") for key in ("lead_lower", "lead_upper"))
    return "wins" if lower > 0 else "loses" if upper < 0 else "ties"


def _print_newcomer(name: str, rows: list[Row]) -> None:
    lines, results = [], []
    for case in dict.fromkeys(row["case"] for row in rows):
        played = {row["policy"]: row for row in rows if row["case"] == case}
        if (own := played.get(name)) is None:
            lines.append([case, "", "", "", "cannot obey a budget"])
            continue
        place = 1 + sum(_share(row) < _share(own) for row in played.values())
        rival = f"{own['best_other']} {_share(played[own['best_other']]):.0%}"
        results.append(standing(own))
        lines.append([case, f"{_share(own):.0%}", f"{place} of {len(played)}", rival, results[-1]])
    _print(name, ["Case", "Regret", "Place", "Best of the others", "Against that one it"], lines)
    wins, ties, losses = map(results.count, ("wins", "ties", "loses"))
    print(f"{name} wins {wins}, ties {ties} and loses {losses} of {len(results)} cases.")


def _print_leaders(rows: list[Row]) -> None:
    lines = []
    for case in dict.fromkeys(row["case"] for row in rows):
        best = min((row for row in rows if row["case"] == case), key=_share)
        lead = "clear of" if standing(best) == "wins" else "tied with"
        lines.append([case, best["policy"], f"{_share(best):.0%}", f"{lead} {best['best_other']}"])
    _print(f"League, version {rows[0]['version']}", ["Case", "Best", "Regret", "It is"], lines)


def _share(row: Row) -> float:
    return float(row["share_of_random_play"] or "nan")


def _print(title: str, header: list[str], lines: list[list[str]]) -> None:
    table = Table(*header, title=Text(title), box=box.SIMPLE)
    table.caption = "Regret is a share of random play's: lower is better."
    for line in lines:
        table.add_row(*map(Text, line))
    Console().print(table)
