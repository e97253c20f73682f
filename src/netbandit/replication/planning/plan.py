"""The whole plan of a run, as the Snakefile asks for it."""

import atexit
import os
import sys
from collections.abc import Mapping
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config import Config
from netbandit.replication.config_loading import load_config
from netbandit.replication.locations import PACKAGE
from netbandit.replication.planning.networks import NetworkPlan
from netbandit.replication.planning.optional import OptionalPlan
from netbandit.replication.planning.outputs import OutputPlan
from netbandit.replication.planning.report import report_task
from netbandit.replication.planning.simulations import SimulationPlan
from netbandit.replication.planning.studies import StudyPlan
from netbandit.replication.planning.tasks import Task, write_if_changed
from netbandit.replication.planning.village_data import (
    VillageData,
    absence_notice,
    obtain_villages,
)

# Interpreter and script come through the environment, since a changed command reruns its rule.
JOB = '"$NETBANDIT_PYTHON" "$NETBANDIT_JOB"'
RUN_TASK = JOB + " {input.task:q} {params.digest} {log:q}"
RUN_BLOCK = JOB + " {params.task:q} {wildcards.block} {log:q} {output:q}"
_FLAGS_THAT_RUN_NOTHING = (
    "--lint", "--unlock", "--list", "--dag", "--rulegraph", "--filegraph", "--d3dag",
    "--summary", "--detailed-summary", "--delete-", "--cleanup-", "--containerize",
)  # fmt: skip


class Plan:
    def __init__(self, config: Config, villages: VillageData, check_solvers: bool = True) -> None:
        self.config, self.villages = config, villages
        self.results = config.folder("results")
        self.networks = NetworkPlan(config, villages)
        self.simulations = SimulationPlan(config, self.networks, check_solvers)
        self.outputs = OutputPlan(config, self.networks, self.simulations)
        self.optional = OptionalPlan(config)
        self.final_tasks = [*self.outputs.tables, *self.outputs.figures.values()]
        self.final_tasks += StudyPlan(self.outputs).tasks
        self.final_tasks.append(report_task(self.outputs, self.final_tasks, self.left_out))

    @property
    def targets(self) -> list[str]:
        return [output for task in self.final_tasks for output in task.outputs]

    @property
    def tasks(self) -> list[Task]:
        return [
            *self.networks.tasks,
            *self.simulations.code.values(),
            *self.simulations.collect.values(),
            *self.final_tasks,
            *self.optional.tasks,
        ]

    @property
    def left_out(self) -> list[str]:
        names = [name for name in self.config.selected if name not in self.simulations.rows]
        titles = [self.config.selected[name].title or name for name in names]
        return [] if self.villages.texts else ["Table 2", *titles]

    def write(self) -> None:
        for task in self.tasks:
            task.require_intact_outputs()
        for task in self.tasks:
            write_if_changed(task.file, task.text)
        for block in self.simulations.blocks.values():
            write_if_changed(block.file, block.text)
        write_if_changed(self.networks.place_file, self.networks.place_text)


def prepare(workflow: Any, overrides: Mapping[str, Any]) -> Plan:
    """Validate, find the data and plan. Bad input ends the run here, with status 2."""
    in_charge = workflow.is_main_process  # false where a cluster node reads the Snakefile again
    only_looking = any(word.startswith(_FLAGS_THAT_RUN_NOTHING) for word in sys.argv[1:])
    runs_jobs = in_charge and not (workflow.output_settings.dryrun or only_looking)
    try:
        config = load_config(overrides)
        villages = obtain_villages(config.villages, may_download=runs_jobs)
        plan = Plan(config, villages, check_solvers=in_charge)
        if in_charge and "solver_study" in sys.argv:
            plan.optional.require_solvers()
        if runs_jobs:
            plan.write()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        os._exit(2)  # Snakemake would turn any exception into a traceback and status 1
    if plan.left_out and in_charge and not only_looking:
        # Not `onsuccess`, which is skipped when there is nothing to do.
        notice = absence_notice(villages, config.villages, plan.left_out)
        atexit.register(print, notice, file=sys.stderr)
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    os.environ["NETBANDIT_PYTHON"] = "python" if "CONDA" in methods else sys.executable
    os.environ["NETBANDIT_JOB"] = str(PACKAGE / "job.py")
    # glibc would otherwise hand each batch's arrays back to the kernel, and fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
    return plan
