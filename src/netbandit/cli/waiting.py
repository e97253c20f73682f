"""Run Snakemake behind a progress bar, and then say what was built and which file to open."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from netbandit.basics.locations import short_path
from netbandit.cli.snakemake_arguments import with_flags
from netbandit.replication.planning.progress import LISTENING, Tally

_FOR_THE_USER = ("error: ", "warning: ", "note: ")
_SECONDS_BETWEEN_LINES = 30  # where there is no terminal to draw a bar on


def run_with_progress(command: list[str], opens: str = "") -> tuple[int, Path | None]:
    """Run the command, and return its exit status, with the results folder if it started jobs.

    `opens` names the figure that the user is told to open, in place of the report.
    """
    started = time.time()
    tally = Tally()
    interruptions = []
    process = subprocess.Popen(
        with_flags(command, "--logger", "netbandit"),
        env=os.environ | {LISTENING: "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    # Ctrl-C reaches Snakemake by itself, which then tidies up.
    signal.signal(signal.SIGINT, lambda number, _: interruptions.append(number))
    signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    assert process.stdout is not None
    lines = _follow(process.stdout, tally, interruptions)
    status = process.wait()
    text = "".join(lines)
    if interruptions:
        print("Interrupted. Finished runs are kept, so the same command goes on from here.")
        return 130, None
    if not (ran := tally.has_begun) and (status or "planned" not in tally.facts):
        print(text, end="", file=sys.stderr if status else sys.stdout)  # a refusal, or a listing
        return status, None
    if status:
        if not any(line.startswith("error: ") for line in lines):
            print("".join(lines[-25:]), end="", file=sys.stderr)
        print("The run stopped. Finished runs are kept, so the same command goes on from here.")
    else:
        if not ran:  # else they were shown as they came
            print(
                "".join(line for line in lines if line.startswith(_FOR_THE_USER)),
                end="",
                file=sys.stderr,
            )
        _print_outcome(tally, started, ran, opens)
    if "log" in tally.facts:
        print(f"Snakemake's log: {short_path(Path(tally.facts['log']))}")
    if "\nNOTICE: " in text:
        print(text[text.index("\nNOTICE: ") :], end="", file=sys.stderr)
    return status, tally.results


def _follow(stream: Iterable[str], tally: Tally, interruptions: list[int]) -> list[str]:
    """Show progress and the user's messages as Snakemake's lines come, and return those lines."""
    console = Console(stderr=True)
    lines = list[str]()
    start_time = 0.0
    last_line_time = 0.0
    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Planning", total=1)
        for line in map(tally.read, stream):
            if interruptions:
                continue
            if line.startswith(_FOR_THE_USER) and line in lines:  # several jobs met the same
                continue
            lines.append(line)
            if not start_time and tally.has_begun:
                start_time = time.monotonic()
                for earlier in lines:
                    if earlier.startswith(_FOR_THE_USER):
                        console.out(earlier, end="", highlight=False)
            elif start_time and line.startswith(_FOR_THE_USER):
                console.out(line, end="", highlight=False)
            if start_time:
                state = _progress_text(tally.share_done, time.monotonic() - start_time)
                bar.update(task, completed=tally.share_done, description=state)
                if (
                    not console.is_terminal
                    and time.monotonic() > last_line_time + _SECONDS_BETWEEN_LINES
                ):
                    console.out(state, highlight=False)
                    last_line_time = time.monotonic()
    return lines


def _progress_text(share: float, elapsed: float) -> str:
    state = f"{share:.0%} of the work done"
    if share < 0.03 or elapsed < 10:  # compiling would distort an earlier guess
        return state
    return f"{state}, about {_duration(elapsed * (1 - share) / share)} left"


def _print_outcome(tally: Tally, started: float, ran: bool, opens: str) -> None:
    """Say what this run built, and which file to open first."""

    def written_since_start(folder: Path, pattern: str) -> list[Path]:
        return sorted(file for file in folder.rglob(pattern) if file.stat().st_mtime >= started)

    if "answer" in tally.facts:
        print(tally.facts["answer"])
        return
    report = tally.figures / opens if opens else tally.results / "report.html"
    if not ran:
        print(
            "Everything is up to date." + (f" Open {short_path(report)}" if report.exists() else "")
        )
        return
    figures = written_since_start(tally.figures, "*.pdf")
    tables = written_since_start(tally.results, "*.csv")
    reports = written_since_start(tally.results, "report.html")
    tables = [table for table in tables if table.name != "table.csv"]  # a study's working copy
    counts = {"simulation job": tally.simulations, "figure": len(figures), "table": len(tables)}
    built = [f"{count} {name}{'s' if count > 1 else ''}" for name, count in counts.items() if count]
    if tally.searches:
        built.insert(0, "1 search" if tally.searches == 1 else f"{tally.searches} searches")
    built += ["the report"] if reports else []
    print(f"Done in {_duration(time.time() - started)}: {', '.join(built) or 'working files'}.")
    if len(figures) > 1 and (tally.results / "figures.txt").exists():
        figures.insert(0, tally.figures)
    candidates = [
        *([report] if opens else []),
        *reports,
        *figures,
        *written_since_start(tally.results, "*.yaml"),
        *tables,
        tally.results,
    ]
    print(f"Open {short_path(candidates[0])}")


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 6000 else f"{seconds / 3600:.1f} hours"
