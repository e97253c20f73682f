"""A cell is one policy in one scenario. Equal cells have equal keys, so they are run once."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from netbandit.errors import InputError
from netbandit.policies.registry import POLICIES, policy_class, policy_options
from netbandit.simulation.run import PolicySpec
from netbandit.simulation.scenario import Scenario
from netbandit.simulation.settings import OptionsByPolicy, Point, Setting

_INTERPRETER_BYTES = 5e8
_BYTES_PER_PERSON = 4e3  # one piece of actions and outcomes
_BYTES_PER_LINK = 100
_SECONDS_PER_OUTCOME = 5e-8


class Cost(NamedTuple):
    """Of one run, roughly."""

    seconds: float
    memory_gb: float
    uses_gurobi: bool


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
    row_width: float  # root mean square of the number of entries in a row of X

    @cached_property
    def data(self) -> dict[str, Any]:
        return {
            "policy": vars(self.policy),
            "scenario": {
                field.name: value
                for field in fields(Scenario)
                if (value := getattr(self.scenario, field.name)) != field.default
            },
            "matrix_file": self.matrix_file,
        }

    @cached_property
    def key(self) -> str:
        return digest(self.data)

    @cached_property
    def cost(self) -> Cost:
        kind, size = policy_class(self.policy.name), self.scenario.size
        options = kind.Options(**self.policy.options)
        seconds = kind.seconds_per_run(options, size, self.row_width, self.scenario.horizon)
        if self.scenario.needs_outcomes:
            seconds = 3 * seconds + _SECONDS_PER_OUTCOME * size * self.scenario.horizon
        memory = kind.bytes_per_run(options, size, self.row_width) + _INTERPRETER_BYTES
        memory += size * (_BYTES_PER_PERSON + _BYTES_PER_LINK * self.row_width)
        return Cost(2e-3 + seconds, memory / 1e9, kind.uses_gurobi(options))


def policy_spec(
    shared: OptionsByPolicy, setting: Setting, name: str, *changes: Mapping[str, Any]
) -> PolicySpec:
    """`shared` has the options of all settings. Later ones win."""
    values = shared.get(name, {}) | setting.policies.get(name, {})
    for change in changes:
        values.update(change)
    options = dict(vars(policy_options(name, values)))
    return PolicySpec(name, POLICIES[name].address, POLICIES[name].player, options)


def make_cell(policy: PolicySpec, setting: Setting, point: Point, source: Source) -> Cell:
    """Fields that cannot affect the run are left at their defaults, so that cells are shared."""
    values: dict[str, Any] = point.model_dump() | {"weak_factor": setting.weak_factor}
    if source.size:
        values |= {"size": source.size, "sparsity": 0.0}
    elif point.sparsity > point.size:
        raise InputError(f"sparsity {point.sparsity:g} exceeds size {point.size}")
    if source.kind.startswith("hard_") and (point.sparsity < 1 or point.sparsity % 1):
        raise InputError(f"a hard instance needs a whole sparsity, not {point.sparsity:g}")
    if source.kind not in ("random", "support"):
        # A village's effects are drawn beforehand, but its signal still sets the baseline's box.
        values |= {"signal": point.signal if source.number else 0.0, "weak_factor": 0.0}
    if not source.kind.startswith("hard_"):  # the lower bounds assume unit noise
        values["noise_scale"] = setting.noise_scales.get(policy.name, 1.0)
    if "summed_noise" in policy_class(policy.name).knows:
        values["summed_noise"] = setting.summed_noise
    scenario = Scenario(kind=source.kind, network_number=source.number, **values)
    return Cell(policy, scenario, source.file, source.row_width or point.sparsity + 1)
