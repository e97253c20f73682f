"""What the rule files need around their jobs: commands, clean refusals and Snakemake's settings."""

import os
import shlex
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

from netbandit.basics.locations import job_variables
from netbandit.compiling import check_cache
from netbandit.errors import InputError
from netbandit.replication.config.constants import stored_winner
from netbandit.replication.config.looks import short_label
from netbandit.replication.config.overrides import read_overrides, saved_config
from netbandit.replication.config.places import places
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.jobs import Jobs
from netbandit.replication.planning.progress import announce
from netbandit.replication.planning.searches import asked_grid, held_options
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_solver

_LONG_WAIT = 600  # seconds


@contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with one message. Snakemake would add a traceback to an exception."""
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        sys.exit(2)


def explain_folders(figures: Path) -> None:
    if all(any(figures.glob(f"{name}/fig*")) for name in ("original", "final", "stated", "tuned")):
        print(
            f"note: {figures}/original/ follows the authors' April code, which gives the paper's "
            "ranking. Beside it, final/ follows their May code, stated/ the paper's text, and "
            "tuned/ our equal tuning.",
            file=sys.stderr,
        )


def warn(messages: Iterable[object]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def unused_in_tuning(config: Config) -> list[str]:
    """Name the grids and the stored winners that cannot take effect in what is to be played."""
    messages, uses_winners = [], False
    played = config.selected | config.league_cases
    searched = [name for name in config.tuning.experiments if name in played]
    for name in played if config.winners else searched:
        experiment = config.experiment(name)
        for place, setting, policy in product(
            places(config, name), experiment.settings, experiment.policies
        ):
            grid = asked_grid(place, setting, policy)
            messages += [
                f"{name}: {policy}.{key} is not searched, since the config gives it a value"
                for key in held_options(place, setting, policy, grid)
            ]
            uses_winners |= bool(grid or stored_winner(place, setting, policy))
    if config.winners and not uses_winners:
        messages.append(
            "winners: none is used, since each counts only at its own point and under a tuned "
            "setting; to search an experiment's points, name it under tuning.experiments"
        )
    return list(dict.fromkeys(messages))


def gurobi_estimate(jobs: Jobs) -> list[str]:
    """Of each experiment's core time with Gurobi. A short wait needs no warning."""
    seconds = {
        name: each.runs * sum(job.gurobi_seconds for job in jobs.of_plan(name))
        for name, each in jobs.config.selected.items()
    }
    slow = {name: each for name, each in seconds.items() if each > _LONG_WAIT}
    shown = [f"{name} {_core_time(each)}" for name, each in list(slow.items())[:3]]
    if len(slow) > 3:
        shown.append(f"all {len(slow)} experiments {_core_time(sum(slow.values()))}")
    return (
        [
            f"with Gurobi, by a rough estimate, the runs take up to: {'; '.join(shown)}. "
            "`make gurobi` is a small version, and the default solver takes minutes"
        ]
        if slow
        else []
    )


def _core_time(seconds: float) -> str:
    unit, name = (
        (86400, "days") if seconds > 2e5 else (3600, "hours") if seconds > 7200 else (60, "minutes")
    )
    return f"{seconds / unit:,.0f} core {name}"


def python_command(in_conda: bool, variables: dict[str, str]) -> str:
    """The start of a command that runs this copy of the package."""
    settings = (f"{name}={value}" for name, value in (job_variables(in_conda) | variables).items())
    return shlex.join(["env", *settings, "python" if in_conda else sys.executable, "-P"])


def describe_seeds(jobs: Jobs, wildcards: Any) -> str:
    name = jobs.config.experiment(wildcards.experiment).short_title or wildcards.experiment
    policy = short_label(jobs.named_by(wildcards)[0].cases[0].policy)
    return f"{policy}, {name}, seeds {wildcards.first} to {wildcards.last}"


@refusing()
def before_first_job(jobs: Jobs, waiting: Iterable[Any], logs: Iterable[str]) -> None:
    """Tells the progress bar what lies ahead, and refuses a solver that is not at hand."""
    cases: dict[object, tuple[str, Case]] = {}
    for each in waiting:
        name = each.wildcards.get("experiment") or each.wildcards.get("job")
        if name and each.wildcards.get("digest"):
            job, plays = jobs.named_by(each.wildcards)
            announce(output=str(each.output[0]), seconds=job.cost.seconds * plays)
            cases |= {(c.address, str(c.options), c.scenario.size): (name, c) for c in job.cases}
    for log in logs:
        announce(log=str(log))
    for name, case in cases.values():
        try:
            require_solver(case)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    with warnings.catch_warnings(record=True) as caught:
        check_cache()
    warn(each.message for each in caught)
    # Or glibc would hand each batch's arrays back to the kernel, and fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))


def overrides(workflow: Any, config: Mapping[str, Any]) -> Mapping[str, Any]:
    """Snakemake read them as YAML 1.1, so they are read again. A `module` may be given its own."""
    settings = workflow.config_settings
    given = read_overrides(settings.configfiles, settings.config_args or ())
    return given if config == settings.overwrite_config else config


def is_forced(workflow: Any, rules: Iterable[str], outputs: Iterable[str]) -> bool:
    """Tell whether --forcerun or --force names one of these rules or outputs."""
    settings = workflow.dag_settings
    forced = {*settings.forcerun, *(settings.targets if settings.forcetargets else ())}
    return not {*rules, *outputs}.isdisjoint(map(os.path.normpath, forced))


def limit_licences(workflow: Any) -> None:
    """This cannot stand in our default profile, which would overrule a site's own."""
    if "gurobi" not in workflow.global_resources:
        workflow.register_resource("gurobi", 1)  # many licences allow no more


def prepare_cluster_jobs(workflow: Any) -> None:
    if not workflow.non_local_exec:
        return
    # Slurm's job step keeps a cache in the home folder, which nodes may have read-only.
    os.environ.setdefault("XDG_CACHE_HOME", str(Path(".snakemake", "cache").resolve()))
    # Snakemake does not quote --config for a job's shell, so the jobs get all as one file.
    settings = workflow.config_settings
    file = saved_config(read_overrides(settings.configfiles, settings.config_args or ()))
    settings.configfiles, settings.config_args = [file], []
