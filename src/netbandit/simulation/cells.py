"""A cell is one policy in one scenario. Equal cells have equal keys."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
from pydantic_core import to_jsonable_python
from scipy.sparse import csr_array

from netbandit.basics.loading import is_outside, load
from netbandit.basics.mappings import digest
from netbandit.basics.validation import keyword_options, option_names, validated_options
from netbandit.errors import InputError
from netbandit.networks.models import NETWORK_MODELS
from netbandit.policies.registry import (
    policy_class,
    policy_options,
    registration,
    require_obeys_budget,
)
from netbandit.simulation.run import PolicySpec
from netbandit.simulation.scenario import Scenario
from netbandit.simulation.settings import OptionsByPolicy, Point, Setting
from netbandit.worlds.registry import resolve_world

_INTERPRETER_BYTES = 5e8
_BYTES_PER_PERSON = 4e3  # one piece of actions and outcomes
_BYTES_PER_LINK = 100
_SECONDS_PER_OUTCOME = 5e-8


class Cost(NamedTuple):
    """Of one run, roughly."""

    seconds: float
    memory_gb: float
    uses_gurobi: bool


@dataclass(frozen=True)
class Source:
    """Where a cell's effects come from: a kind of Scenario, and any matrix that it needs."""

    kind: Any
    size: int = 0
    row_width: float = 0.0
    file: str | None = None
    number: int = 0
    model: str = ""  # the address of a network function

    @classmethod
    def named(cls, name: str) -> "Source":
        """A built-in kind, a network model, or FILE.py:function."""
        if is_outside(name) or name in NETWORK_MODELS:
            return cls("random", model=NETWORK_MODELS.get(name, name))
        return cls(name)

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
        """As JSON can hold it."""
        data = {
            "policy": vars(self.policy),
            "scenario": {
                field.name: value
                for field in fields(Scenario)
                if (value := getattr(self.scenario, field.name)) not in (field.default, {})
            },
            "matrix_file": self.matrix_file,
        }
        return to_jsonable_python(data, fallback=repr)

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
    return PolicySpec(name, *registration(name), dict(vars(policy_options(name, values))))


def tuned_at(setting: Setting, name: str, point: Point, source: Source) -> dict[str, Any]:
    """The constants that a setting has for random networks of this size."""
    return {} if source.size else setting.size_policies.get(point.size, {}).get(name, {})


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
    if point.budget is not None:
        require_obeys_budget(policy.name)
    older_keys = [values.pop("noise"), values.pop("movement")]
    values["world"], values["world_options"] = resolve_world(
        point.world, [name for name in older_keys if name not in ("normal", "none")],
        point.world_options, values["size"],
    )  # fmt: skip
    if values["world"] and (values.get("noise_scale", 1) != 1 or values.get("summed_noise") == "d"):
        raise InputError(
            f"{point.world}: decides the noise itself, but this setting changes that of "
            f"{policy.name}; choose a setting such as stated"
        )
    values |= {"network_model": source.model, "network_options": _network_options(source, point)}
    scenario = Scenario(kind=source.kind, network_number=source.number, **values)
    return Cell(policy, scenario, source.file, source.row_width or point.sparsity + 1)


def network_option_class(address: str) -> type:
    function = load(address)
    if not callable(function) or len(signature(function).parameters) < 2:
        raise InputError(f"{address}: must be a function of (size, rng)")
    return keyword_options(function, skipped=2)


def _network_options(source: Source, point: Point) -> dict[str, Any]:
    given = point.network_options
    if given and not source.model:
        raise InputError("network_options: only a network model has options")
    if not source.model:
        return {}
    kind = network_option_class(source.model)
    supplied = {"sparsity": point.sparsity} if "sparsity" in option_names(kind, "") else {}
    if "sparsity" in given:
        raise InputError("network_options.sparsity: belongs to the point itself")
    checked = vars(validated_options(kind, given | supplied, "network_options"))
    return {key: checked[key] for key in given}
