"""A piece of dear work, with the folder that it goes to and what it costs."""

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
        """Of one policy's runs. It ends in their digest, so a stored run is never out of date."""
        return f"{file_name_of(self.cases[0].policy)}/{self.digest}"

    @property
    def matrix_files(self) -> list[str]:
        return sorted({case.matrix_file for case in self.cases if case.matrix_file})

    @cached_property
    def cost(self) -> Cost:
        """Of one seed."""
        seconds, memory, gurobi = zip(*self._costs, strict=True)
        return Cost(sum(seconds), max(memory), any(gurobi))

    @property
    def gurobi_seconds(self) -> float:
        """Of one seed."""
        return sum(each.seconds for each in self._costs if each.uses_gurobi)

    @cached_property
    def _costs(self) -> list[Cost]:
        """Equal cases are played once."""
        return [cost(case) for case in {case.key: case for case in self.cases}.values()]
