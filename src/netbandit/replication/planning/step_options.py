"""Tell each cheap step what it needs of the config, as the JSON for its `--options`."""

import json
import subprocess
from typing import Any

from netbandit.basics.locations import WORKFLOW
from netbandit.replication.config.constants import constants
from netbandit.replication.config.departures import changed, is_reduced, league_is_reduced
from netbandit.replication.config.points import points_of, standalone_point
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.about import chosen_constants
from netbandit.replication.planning.point_cases import user_matrix
from netbandit.replication.planning.study_plan import require_memory_for_solver_check


def as_word(**values: Any) -> str:
    """Return the values as compact JSON, to be passed as one word of a command."""
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False)


def style(config: Config) -> str:
    """Return the JSON for `--style`, which a rule that draws or labels passes to its step."""
    return as_word(style=config.style.model_dump(exclude_defaults=True), policies=config.players)


def own_network(config: Config, matrix_file: str) -> str:
    """Return the user's file that is to be stored under this name, and how it is read."""
    experiments = (
        point.experiment
        for name in config.selected | config.league_cases
        for point in points_of(config, name)
    )
    return next(
        as_word(file=experiment.file, reading=experiment.reading)
        for experiment in experiments
        if experiment.file and matrix_file == user_matrix(experiment)["matrix_file"]
    )


def table1(config: Config) -> str:
    """Return Figure 1's point for Table 1, and whether it is still the paper's."""
    main = config.experiment("main")
    point = main.point.model_dump(include={"size", "sparsity", "signal", "horizon", "seed"})
    differences = changed(chosen_constants(config, "main", [])).get("stated", [])
    return as_word(
        point=point,
        runs=main.runs,
        weak_factor=config.settings["stated"].weak_factor,
        reduced=is_reduced(config, "main"),
        changed=any(change.split()[0] in [*point, "weak_factor"] for change in differences),
    )


def rates(config: Config) -> str:
    return as_word(reduced=config.preset != "full", changed=_rates_changed(config))


def solver_check(config: Config) -> str:
    require_memory_for_solver_check(config)
    return as_word(seed=config.point.seed, **config.solver_check.model_dump())


def claims(config: Config) -> str:
    """Return the settings under which the claims are judged, each with its traits."""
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
    """List what the user changed in the setting that the study of rates plays."""
    setting = config.rates.setting
    point = standalone_point(config, size=config.rates.size)
    played = [
        (point, setting, policy, constants(point, setting, policy))
        for policy in config.rates.horizons
    ]
    return changed(played).get(setting, [])


def commit() -> str:
    """Return the commit that the report is made from, in words if there is none."""
    if not (WORKFLOW / ".git").exists():
        return "not a git checkout"
    try:
        head = _git("rev-parse", "HEAD")
        changes = _git("status", "--porcelain", "-uno")
    except (OSError, subprocess.SubprocessError):
        return "unknown"
    return head + (", with uncommitted changes" if changes else "")


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]  # looking must not write
    return subprocess.check_output(
        command, cwd=WORKFLOW, text=True, stderr=subprocess.DEVNULL, timeout=30
    ).strip()
