"""What the cheap steps are told of the config, each as the JSON for its `--options`."""

import json
import subprocess
from typing import Any

from netbandit.basics.locations import WORKFLOW
from netbandit.replication.config.constants import constants
from netbandit.replication.config.departures import changed, is_reduced, league_is_reduced
from netbandit.replication.config.places import lone_place, places
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.about import chosen_constants
from netbandit.replication.planning.point_cases import own_matrix
from netbandit.replication.planning.study_plan import require_memory_for_solver_check


def as_word(**values: Any) -> str:
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False)


def own_network(config: Config, file: str) -> str:
    return next(
        as_word(file=each.file, reading=each.reading)
        for name in config.selected | config.league_cases
        for each in (place.experiment for place in places(config, name))
        if each.file and file == own_matrix(each)["matrix_file"]
    )


def table1(config: Config) -> str:
    main = config.experiment("main")
    point = main.point.model_dump(include={"size", "sparsity", "signal", "horizon", "seed"})
    differences = changed(chosen_constants(config, "main", [])).get("stated", [])
    return as_word(
        point=point,
        runs=main.runs,
        weak_factor=config.settings["stated"].weak_factor,
        reduced=is_reduced(config, "main"),
        changed=any(each.split()[0] in [*point, "weak_factor"] for each in differences),
    )


def rates(config: Config) -> str:
    return as_word(reduced=config.preset != "full", changed=_rates_changed(config))


def solver_check(config: Config) -> str:
    require_memory_for_solver_check(config)
    return as_word(seed=config.point.seed, **config.solver_check.model_dump())


def claims(config: Config) -> str:
    return as_word(
        settings=config.judged_traits,
        theory=config.rates.setting,
        theory_changed=_rates_changed(config) if config.wants("rates") else [],
        reduced=config.preset != "full",
    )


def league(config: Config, played: list[str]) -> str:
    reduced = len(played) < len(config.league_cases) or league_is_reduced(config)
    return as_word(version=config.league.version, reduced=reduced, against=config.league.against)


def report(config: Config, played: list[str], left_out: list[str]) -> str:
    reduced = config.preset != "full" or any(is_reduced(config, name) for name in played)
    return as_word(commit=commit(), reduced=reduced, left_out=left_out)


def _rates_changed(config: Config) -> list[str]:
    setting, place = config.rates.setting, lone_place(config, size=config.rates.size)
    played = [(place, setting, p, constants(place, setting, p)) for p in config.rates.horizons]
    return changed(played).get(setting, [])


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
