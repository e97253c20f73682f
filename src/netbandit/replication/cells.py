"""A cell is one policy in one scenario. Equal cells have equal keys, so they are run once."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.errors import InputError
from netbandit.policies.registry import POLICIES, policy_class, policy_options
from netbandit.replication.config import Config, Point, Setting
from netbandit.simulation.run import PolicySpec
from netbandit.simulation.scenario import Scenario


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Source:
    """Where a cell's effects come from: a kind of Scenario, and any matrix that it needs."""

    kind: Any
    size: int = 0
    row_width: float = 0.0
    file: str | None = None
    number: int = 0

    @classmethod
    def of(cls, kind: str, matrix: csr_array, file: str | None = None, number: int = 0) -> "Source":
        row_width = float(np.sqrt(np.mean(np.diff(matrix.indptr).astype(float) ** 2)))
        return cls(kind, matrix.shape[0], round(row_width, 3), file, number)


@dataclass(frozen=True)
class Cell:
    policy: PolicySpec
    scenario: Scenario
    matrix_file: str | None
    row_width: float

    @cached_property
    def data(self) -> dict[str, Any]:
        return {
            "policy": vars(self.policy),
            "scenario": vars(self.scenario),
            "matrix_file": self.matrix_file,
        }

    @cached_property
    def key(self) -> str:
        return digest(self.data)


def policy_spec(
    config: Config, setting: Setting, name: str, *changes: Mapping[str, Any]
) -> PolicySpec:
    values = config.policies.get(name, {}) | setting.policies.get(name, {})
    for change in changes:
        values.update(change)
    options = asdict(policy_options(name, values))
    return PolicySpec(name, POLICIES[name].address, POLICIES[name].player, options)


def make_cell(policy: PolicySpec, setting: Setting, point: Point, source: Source) -> Cell:
    """Fields that cannot affect the run are left at their defaults, so that cells are shared."""
    fields: dict[str, Any] = point.model_dump() | {"weak_factor": setting.weak_factor}
    if source.size:
        fields |= {"size": source.size, "sparsity": 0.0}
    elif point.sparsity > point.size:
        raise InputError(f"sparsity {point.sparsity:g} exceeds size {point.size}")
    if source.kind.startswith("hard_") and (point.sparsity < 1 or point.sparsity % 1):
        raise InputError(f"a hard instance needs a whole sparsity, not {point.sparsity:g}")
    if source.kind not in ("random", "support"):
        # A village's effects are drawn beforehand, but its signal still sets the baseline's box.
        fields |= {"signal": point.signal if source.number else 0.0, "weak_factor": 0.0}
    if not source.kind.startswith("hard_"):  # the lower bounds assume unit noise
        fields["noise_scale"] = setting.noise_scales.get(policy.name, 1.0)
    if "summed_noise" in policy_class(policy.name).knows:
        fields["summed_noise"] = setting.summed_noise
    scenario = Scenario(kind=source.kind, network_number=source.number, **fields)
    return Cell(policy, scenario, source.file, source.row_width or point.sparsity + 1)
