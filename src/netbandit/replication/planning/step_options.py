"""What the cheap steps are told of the config, each as the JSON for its `--options`."""

import json
import subprocess
from typing import Any

from netbandit.basics.locations import WORKFLOW
from netbandit.replication.config.departures import changed, is_reduced, league_is_reduced
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.about import about
from netbandit.replication.planning.jobs import Jobs
from netbandit.replication.planning.study_plan import require_memory_for_solver_check


def as_word(**values: Any) -> str:
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False)


def own_network(jobs: Jobs, file: str) -> str:
    experiments = jobs.config.selected | jobs.config.league_cases
    return next(
        as_word(file=each.file, reading=each.reading)
        for name, each in experiments.items()
        if each.file and file in jobs.of_experiment(name)[0].matrix_files
    )


def collect(jobs: Jobs, name: str) -> str:
    return as_word(about=_about(jobs, name), timed=name in jobs.config.league_cases)


def figure(config: Config, name: str) -> str:
    each = config.experiment(name)
    return as_word(title=each.title or name, plot=each.plot, per_person=each.per_person)


def table1(jobs: Jobs) -> str:
    config, main = jobs.config, jobs.config.experiment("main")
    point = main.point.model_dump(include={"size", "sparsity", "signal", "horizon", "seed"})
    differences = _about(jobs, "main")["changed"].get("stated", [])
    return as_word(
        point=point,
        runs=main.runs,
        weak_factor=config.settings["stated"].weak_factor,
        reduced=is_reduced(config, "main"),
        changed=any(each.split()[0] in [*point, "weak_factor"] for each in differences),
    )


def rates(jobs: Jobs) -> str:
    return as_word(reduced=jobs.config.preset != "full", changed=_rates_changed(jobs))


def solver_check(config: Config) -> str:
    require_memory_for_solver_check(config)
    return as_word(seed=config.point.seed, **config.solver_check.model_dump())


def claims(jobs: Jobs) -> str:
    config = jobs.config
    return as_word(
        settings=config.judged_traits,
        theory=config.rates.setting,
        theory_changed=_rates_changed(jobs) if config.wants("rates") else [],
        reduced=config.preset != "full",
    )


def league(config: Config, played: list[str]) -> str:
    reduced = len(played) < len(config.league_cases) or league_is_reduced(config)
    return as_word(version=config.league.version, reduced=reduced, against=config.league.against)


def report(config: Config, played: list[str], left_out: list[str]) -> str:
    reduced = config.preset != "full" or any(is_reduced(config, name) for name in played)
    return as_word(commit=commit(), reduced=reduced, left_out=left_out)


def _about(jobs: Jobs, name: str) -> dict[str, Any]:
    return about(jobs.config, name, [job.cases for job in jobs.of_experiment(name)])


def _rates_changed(jobs: Jobs) -> list[str]:
    rates = jobs.config.rates
    played = [jobs.studies[f"rates_{policy}"]().cases[0] for policy in rates.horizons]
    return changed(jobs.config, None, played).get(rates.setting, [])


def commit() -> str:
    """The one that a report is made from."""
    if not (WORKFLOW / ".git").exists():
        return "not a git checkout"
    try:
        head, changes = _git("rev-parse", "HEAD"), _git("status", "--porcelain", "-uno")
    except (OSError, subprocess.SubprocessError):
        return "unknown"
    return head + (", with uncommitted changes" if changes else "")


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]  # looking must not write
    return subprocess.check_output(
        command, cwd=WORKFLOW, text=True, stderr=subprocess.DEVNULL, timeout=30
    ).strip()
