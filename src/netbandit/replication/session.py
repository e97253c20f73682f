"""One invocation of Snakemake, as the rule files see it. It reads, and leaves writing to rules."""

import atexit
import json
import os
import shlex
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local

from netbandit.basics.locations import PACKAGE, WORKFLOW
from netbandit.basics.validation import unknown_name
from netbandit.errors import InputError, InputWarning
from netbandit.replication.config import Experiment
from netbandit.replication.config_loading import load_config
from netbandit.replication.planning.blocks import Block
from netbandit.replication.planning.plan import Plan
from netbandit.replication.planning.sources import source_digests
from netbandit.replication.progress import announce
from netbandit.replication.steps.running import require_intact_outputs
from netbandit.replication.villages import supply
from netbandit.replication.villages.files import find_villages, read_villages
from netbandit.simulation.limits import require_solver
from netbandit.simulation.run import PolicySpec


@contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with one message. Snakemake would add a traceback to an exception."""
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        sys.exit(2)


class Session:
    @refusing()
    def __init__(self, workflow: Any, overrides: Mapping[str, Any]) -> None:
        self._workflow, self._notes = workflow, dict[str, Callable[[], Any]]()
        self._solvers_checked: set[str] = set()
        self._villages: Path | None = None
        self._notice = ""
        self.prefix = str(workflow.modifier.modify_path("x")).removesuffix("x")
        self.config = load_config(overrides)
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
            self.plan = Plan(self.config, self.prefix)
        for warning in caught if workflow.is_main_process else []:
            print(f"warning: {warning.message}", file=sys.stderr)
        self.results = self.config.folder("results")
        self.download_folder = supply.download_folder(self.config.villages, self.prefix)
        if "gurobi" not in workflow.global_resources:
            workflow.register_resource("gurobi", 1)  # many licences allow no more
        # Or glibc would hand each batch's arrays back to the kernel, and fault them in again.
        os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
        os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))

    @cached_property
    def python(self) -> str:
        """The start of a command that runs this copy of the package."""
        methods = self._workflow.deployment_settings.deployment_method
        in_conda = any(method.name == "CONDA" for method in methods)
        words = ["python" if in_conda else sys.executable, "-P"]
        if (WORKFLOW / "src").is_dir() or in_conda:
            first = WORKFLOW / ("src" if (WORKFLOW / "src").is_dir() else "workflow/conda")
            path = os.pathsep.join(filter(None, [str(first), os.environ.get("PYTHONPATH")]))
            words = ["env", f"PYTHONPATH={path}", *words]
        return shlex.join(words)

    # The files of the rule `plan`.

    def note(self, name: str, content: Callable[[], Any]) -> str:
        self._notes[name] = content
        return f"{self.results}/{name}.json"

    def options(self, name: str, /, **values: Any) -> str:
        """The file that holds these values for a step."""
        return self.note(f"plan/{name}", lambda: values)

    def sources(self, file: str) -> list[str]:
        """A step's own source file, and the checksums of all the code that it imports."""
        checksums = self.note(f"plan/code/{file}", lambda: source_digests(file))
        # Snakemake tracks the paths of inputs, and an absolute one would rerun a moved workflow.
        shown = [f"src/netbandit/{file}"] if Path("src/netbandit").resolve() == PACKAGE else []
        return [*(ancient(local(path)) for path in shown), checksums]

    @refusing()
    def text(self, name: str) -> str:
        if name not in self._notes:
            raise InputError(f"{self.results}/{name}.json: is a working file, not a target")
        return json.dumps(self._notes[name]())

    def outdated(self, name: str) -> str:
        """An input that is newer than the file if and only if the file's text must change."""
        _ = self._checked
        file = Path(f"{self.prefix}{self.results}/{name}.json")
        current = file.is_file() and file.read_bytes() == self.text(name).encode()
        return ancient(local(".snakemake")) if current else self.now()

    def now(self) -> str:
        """An input that is newer than every output: Snakemake's own folder."""
        os.utime(".snakemake")
        return local(".snakemake")

    # Simulation jobs.

    @refusing()
    def experiment(self, name: str) -> Experiment:
        if name not in self.config.selected:
            known = unknown_name("experiment", name, self.config.selected)
            raise InputError(f"the target needs what `only` or the config leaves out: {known}")
        return self.config.selected[name]

    @refusing()
    def block(self, name: str) -> Block:
        return self.plan.block(name)

    @refusing()
    def blocks_of(self, experiment: str) -> list[str]:
        names = self.plan.blocks_of(experiment)
        for name in names:
            file = f"{self.plan.runs_folder}/{name}.parquet"
            if self._runs_jobs and not Path(file).exists():
                self._require_solvers(experiment, self.plan.block(name))
                announce(block=str(Path(file).resolve()), seconds=self.plan.block(name).seconds)
        return names

    @refusing()
    def job_inputs(self, name: str, arguments: dict[str, Any], block: Block) -> dict[str, str]:
        if self._runs_jobs:
            self._require_solvers(name, block)
        policy = self.note(f"plan/code/{name}", lambda: block.code)
        return {"options": self.options(name, **arguments), "policy": policy}

    def _require_solvers(self, name: str, block: Block) -> None:
        for part in block.parts:
            if (key := f"{part['policy']} {part['scenario']['size']}") not in self._solvers_checked:
                self._solvers_checked.add(key)
                try:
                    require_solver(PolicySpec(**part["policy"]), part["scenario"]["size"])
                except InputError as error:
                    raise InputError(f"{name}: {error}") from None

    # The villages.

    @refusing()
    def has_villages(self, after_download: Callable[[], str]) -> bool:
        """`after_download` gives the download's list of failures, once there is one."""
        settings = self.config.villages
        if self._villages is None and not self._notice:
            self._villages = find_villages(supply.places_to_search(settings, self.prefix))
            if self._villages:
                read_villages(self._villages)  # a damaged one stops the run before any job
            else:
                failures = (
                    Path(after_download()).read_text().splitlines() if settings.download else []
                )
                self._notice = supply.absence_notice(settings, self.prefix, failures, self.left_out)
                if self._builds:  # not `onsuccess`, which is skipped when there is nothing to do
                    atexit.register(self._print_notice)
        return self._villages is not None

    @refusing()
    def village_place(self, present: bool) -> str:
        if not present:
            notice, self._notice = self._notice, ""
            raise InputError(notice)
        return ancient(local(str(self._villages)))

    @property
    def left_out(self) -> list[str]:
        needing = {
            k: each for k, each in self.config.selected.items() if each.network == "villages"
        }
        return ["Table 2", *(each.title or name for name, each in needing.items())]

    def _print_notice(self) -> None:
        if self._notice:
            print(f"\nNOTICE: {self._notice}", file=sys.stderr)

    # What kind of invocation this is.

    @property
    def _builds(self) -> bool:
        """A real or dry run: not --unlock or --summary, nor a cluster node's reading."""
        return self._workflow.is_main_process and self._workflow.execution_settings is not None

    @property
    def _runs_jobs(self) -> bool:
        return self._builds and not (self._workflow.dryrun or self._workflow.touch)

    @cached_property
    @refusing()
    def _checked(self) -> None:
        if self._builds:
            results, figures = (
                self.prefix + self.config.folder(k) for k in ("results", "paper_figs")
            )
            announce(results=str(Path(results).resolve()), figures=str(Path(figures).resolve()))
            for log in Path(results, "logs").rglob("*.log"):
                if "simulate" not in log.parts:  # Parquet checks itself
                    require_intact_outputs(log)
