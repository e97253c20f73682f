"""`netbandit league` plays every policy on the same cases, and says where a newcomer wins."""

import csv
import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text
from typer import Option

from netbandit.basics.spreadsheets import from_text
from netbandit.cli.replicate import prepared_command
from netbandit.cli.waiting import run_with_progress
from netbandit.errors import InputError

Row = dict[str, str]


def league(
    context: typer.Context,
    policy: Annotated[
        list[str] | None,
        Option(help="A newcomer: FILE.py:Class or a variant. May be repeated."),
    ] = None,
    cases: Annotated[str | None, Option(metavar="A,B", help="Play these cases only.")] = None,
    against: Annotated[
        str | None, Option(metavar="POLICY", help="Compare with this one, not with the best other.")
    ] = None,
    cores: Annotated[str, Option(help="A number, or all.")] = "all",
) -> None:
    """Play the league here. Stored runs are kept, so a newcomer plays alone the second time.

    Further arguments go to Snakemake, such as --config preset=quick.
    """
    from netbandit.basics.loading import is_user_file
    from netbandit.policies.registry import policy_options

    newcomers = list(dict.fromkeys(policy or []))
    for name in filter(is_user_file, newcomers):  # any other may be a variant of the config
        policy_options(name, {})
    if against and newcomers == [against]:
        raise InputError(f"--against: {against} is the newcomer itself")
    config_flags = _config_flags(newcomers, cases, against)
    command = prepared_command(["league", "--cores", cores, *context.args, *config_flags])
    if any(word.startswith(("point.", "point=")) for word in context.args):
        print("warning: point: the league has its own, league.every_case.point", file=sys.stderr)
    status, results = run_with_progress(command, opens="league.png")
    if status == 0 and results is not None:
        _print_standings(results / "league.csv", newcomers, against)
    raise typer.Exit(status)


def _config_flags(newcomers: list[str], cases: str | None, against: str | None) -> list[str]:
    """Return the --config entries that stand for the command's own flags."""
    only = None if cases is None else [name.strip() for name in cases.split(",")]
    given = {"newcomers": newcomers or None, "only": only, "against": against}
    entries = [
        f"league.{key}={json.dumps(value)}" for key, value in given.items() if value is not None
    ]
    return ["--config", *entries] if entries else []


def _print_standings(table: Path, newcomers: list[str], against: str | None) -> None:
    """Print the part of league.csv that the flags ask about."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = [{key: from_text(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
    if newcomers:
        for name in newcomers:
            _print_newcomer(name, rows)
    elif against:
        _print_against(against, rows)
    else:
        _print_leaders(rows)
    if rows[0]["scale"] == "reduced":
        print("This league is reduced: it has other cases, fewer runs or fewer policies.")


def standing(row: Row) -> str:
    """Return whether the row's policy "wins", "ties" or "loses", by the paired 95% interval."""
    lower, upper = (float(row[key] or "nan") for key in ("lead_lower", "lead_upper"))
    return "wins" if lower > 0 else "loses" if upper < 0 else "ties"


def _print_newcomer(name: str, rows: list[Row]) -> None:
    """Print a newcomer's regret, rank and rival in each case, and its tally of wins."""
    lines = []
    results = []
    for case in dict.fromkeys(row["case"] for row in rows):
        played = {row["policy"]: row for row in rows if row["case"] == case}
        if (newcomer := played.get(name)) is None:
            lines.append([case, "", "", "", "cannot play it"])
            continue
        if not newcomer["against"]:
            lines.append([case, f"{_share(newcomer):.0%}", "", "cannot play it", ""])
            continue
        rank = 1 + sum(_share(row) < _share(newcomer) for row in played.values())
        rival = (
            _name_with_help(played[newcomer["against"]])
            + f" {_share(played[newcomer['against']]):.0%}"
        )
        results.append(standing(newcomer))
        lines.append(
            [case, f"{_share(newcomer):.0%}", f"{rank} of {len(played)}", rival, results[-1]]
        )
    _print_table(name, ["Case", "Regret", "Place", "Rival", "Against that one it"], lines)
    wins, ties, losses = map(results.count, ("wins", "ties", "loses"))
    print(f"{name} wins {wins}, ties {ties} and loses {losses} of {len(results)} cases.")


def _print_leaders(rows: list[Row]) -> None:
    """Print each case's best policy, and whether it is clear of the next."""
    lines = []
    for case in dict.fromkeys(row["case"] for row in rows):
        best = min((row for row in rows if row["case"] == case), key=_share)
        lead = "clear of" if standing(best) == "wins" else "tied with"
        lines.append(
            [case, _name_with_help(best), f"{_share(best):.0%}", f"{lead} {best['best_other']}"]
        )
    _print_table(
        f"League, version {rows[0]['version']}", ["Case", "Best", "Regret", "It is"], lines
    )


def _print_against(rival: str, rows: list[Row]) -> None:
    """Print how many cases each policy wins, ties and loses against one rival."""
    lines = []
    for name in dict.fromkeys(row["policy"] for row in rows if row["policy"] != rival):
        standings = [standing(row) for row in rows if row["policy"] == name and row["against"]]
        lines.append([name, *(str(standings.count(word)) for word in ("wins", "ties", "loses"))])
    _print_table(f"Cases against {rival}", ["Policy", "Wins", "Ties", "Loses"], lines)


def _name_with_help(row: Row) -> str:
    return row["policy"] + (f" (told {row['extra_help']})" if row["extra_help"] else "")


def _share(row: Row) -> float:
    return float(row["share_of_random_play"] or "nan")


def _print_table(title: str, header: list[str], lines: list[list[str]]) -> None:
    table = Table(*header, title=Text(title), box=box.SIMPLE)
    if "Regret" in header:
        table.caption = "Regret is a share of random play's: lower is better."
    for line in lines:
        table.add_row(*map(Text, line))
    Console().print(table)
