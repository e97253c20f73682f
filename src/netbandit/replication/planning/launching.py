"""Give the rule files what they need around their jobs: commands, refusals and settings."""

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
from netbandit.replication.config.overrides import read_overrides, saved_config
from netbandit.replication.config.points import points_of
from netbandit.replication.config.schema import Config
from netbandit.replication.looks import short_label
from netbandit.replication.planning.jobs import Jobs
from netbandit.replication.planning.progress import announce
from netbandit.replication.planning.searches import asked_grid, held_options
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_solver

_LONG_WAIT = 600  # seconds


@contextmanager
def refusing() -> Iterator[None]:
    """End the run with one message on bad input, where Snakemake would add a traceback."""
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        sys.exit(2)


def explain_folders(figures: Path) -> None:
    """Say which folder of figures follows which version, if all four are there."""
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
    messages = []
    uses_winners = False
    played = config.selected | config.league_cases
    searched = [name for name in config.tuning.experiments if name in played]
    for name in played if config.winners else searched:
        experiment = config.experiment(name)
        for point, setting, policy in product(
            points_of(config, name), experiment.settings, experiment.policies
        ):
            grid = asked_grid(point, setting, policy)
            messages += [
                f"{name}: {policy}.{key} is not searched, since the config gives it a value"
                for key in held_options(point, setting, policy, grid)
            ]
            uses_winners |= bool(grid or stored_winner(point, setting, policy))
    if config.winners and not uses_winners:
        messages.append(
            "winners: none is used, since each counts only at its own point and under a tuned "
            "setting; to search an experiment's points, name it under tuning.experiments"
        )
    return list(dict.fromkeys(messages))


def gurobi_estimate(jobs: Jobs) -> list[str]:
    """Return a warning with the core time that Gurobi may take, unless the wait is short."""
    slow = {}
    for name, experiment in jobs.config.selected.items():
        seconds = experiment.runs * sum(job.gurobi_seconds_per_seed for job in jobs.of_plan(name))
        if seconds > _LONG_WAIT:
            slow[name] = seconds
    if not slow:
        return []
    times = [f"{name} {_core_time(seconds)}" for name, seconds in list(slow.items())[:3]]
    if len(slow) > 3:
        times.append(f"all {len(slow)} experiments {_core_time(sum(slow.values()))}")
    return [
        f"with Gurobi, by a rough estimate, the runs take up to: {'; '.join(times)}. "
        "`make gurobi` is a small version, and the default solver takes minutes"
    ]


def _core_time(seconds: float) -> str:
    if seconds > 2e5:
        return f"{seconds / 86400:,.0f} core days"
    if seconds > 7200:
        return f"{seconds / 3600:,.0f} core hours"
    return f"{seconds / 60:,.0f} core minutes"


def python_command(in_conda: bool, variables: dict[str, str]) -> str:
    """Return the start of a command that runs this copy of the package with these variables."""
    settings = (f"{name}={value}" for name, value in (job_variables(in_conda) | variables).items())
    return shlex.join(["env", *settings, "python" if in_conda else sys.executable, "-P"])


def describe_seeds(jobs: Jobs, wildcards: Any) -> str:
    """Return the line that names a simulation job on the terminal."""
    name = jobs.config.experiment(wildcards.experiment).short_title or wildcards.experiment
    policy = short_label(jobs.named_by(wildcards)[0].cases[0].policy)
    return f"{policy}, {name}, seeds {wildcards.first} to {wildcards.last}"


@refusing()
def before_first_job(jobs: Jobs, waiting: Iterable[Any], logs: Iterable[str]) -> None:
    """Tell the progress bar what lies ahead, and refuse a solver that is not at hand."""
    cases: dict[object, tuple[str, Case]] = {}
    for queued in waiting:
        name = queued.wildcards.get("experiment") or queued.wildcards.get("job")
        if name and queued.wildcards.get("digest"):
            job, plays = jobs.named_by(queued.wildcards)
            announce(output=str(queued.output[0]), seconds=job.cost_per_seed.seconds * plays)
            for case in job.cases:
                cases[case.address, str(case.options), case.scenario.size] = name, case
    for log in logs:
        announce(log=str(log))
    for name, case in cases.values():
        try:
            require_solver(case)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    with warnings.catch_warnings(record=True) as caught:
        check_cache()
    warn(warning.message for warning in caught)
    # Or glibc would hand each batch's arrays back to the kernel, and fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))


def overrides(workflow: Any, config: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the user's config, read again by our loader, since Snakemake reads YAML 1.1.

    The config that an importing workflow gives a `module` is taken as it is.
    """
    settings = workflow.config_settings
    given = read_overrides(settings.configfiles, settings.config_args or ())
    return given if config == settings.overwrite_config else config


def is_forced(workflow: Any, rules: Iterable[str], outputs: Iterable[str]) -> bool:
    """Tell whether --forcerun or --force names one of these rules or outputs."""
    settings = workflow.dag_settings
    forced = {*settings.forcerun, *(settings.targets if settings.forcetargets else ())}
    return not {*rules, *outputs}.isdisjoint(map(os.path.normpath, forced))


def limit_licences(workflow: Any) -> None:
    """Allow one Gurobi job at a time, unless the user or their site's profile says otherwise.

    This cannot stand in our default profile, which would overrule a site's own.
    """
    if "gurobi" not in workflow.global_resources:
        workflow.register_resource("gurobi", 1)  # many licences allow no more


def prepare_cluster_jobs(workflow: Any) -> None:
    """Give cluster jobs a cache folder that they can write to, and the config as a file."""
    if not workflow.non_local_exec:
        return
    # Slurm's job step keeps a cache in the home folder, which nodes may have read-only.
    os.environ.setdefault("XDG_CACHE_HOME", str(Path(".snakemake", "cache").resolve()))
    # Snakemake does not quote --config for a job's shell, so the jobs get all as one file.
    settings = workflow.config_settings
    file = saved_config(read_overrides(settings.configfiles, settings.config_args or ()))
    settings.configfiles = [file]
    settings.config_args = []
