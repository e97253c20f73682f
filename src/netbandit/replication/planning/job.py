"""A job is a piece of expensive work, with the folder that it goes to and what it costs."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from netbandit.replication.planning.case_files import CaseFile
from netbandit.simulation.cost import Cost, cost


def file_name_of(policy: str) -> str:
    return re.sub(r"[^\w-]+", "_", Path(policy).name, flags=re.ASCII)


@dataclass(frozen=True)
class Job(CaseFile):
    plays: float = 1  # about how often a study plays each case

    @property
    def folder(self) -> str:
        """Return the folder of its runs. It ends in their digest, so no stored run is outdated."""
        return f"{file_name_of(self.cases[0].policy)}/{self.digest}"

    @property
    def matrix_files(self) -> list[str]:
        return sorted({case.matrix_file for case in self.cases if case.matrix_file})

    @cached_property
    def cost_per_seed(self) -> Cost:
        seconds, memory, gurobi = zip(*self._costs, strict=True)
        return Cost(sum(seconds), max(memory), any(gurobi))

    @property
    def gurobi_seconds_per_seed(self) -> float:
        return sum(case_cost.seconds for case_cost in self._costs if case_cost.uses_gurobi)

    @cached_property
    def _costs(self) -> list[Cost]:
        """Return the cost of each distinct case, since equal ones are played once."""
        return [cost(case) for case in {case.key: case for case in self.cases}.values()]
