"""Expands an experiment into its rows: one a setting, value, policy and network."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from netbandit.errors import InputError
from netbandit.replication import paper
from netbandit.replication.cells import Cell, make_cell, policy_spec
from netbandit.replication.config import Config, Experiment, Point
from netbandit.replication.planning.networks import NetworkPlan
from netbandit.simulation.limits import require_runnable
from netbandit.validation import validated


@dataclass(frozen=True)
class Row:
    cell: Cell
    labels: dict[str, Any]


def expand(config: Config, name: str, networks: NetworkPlan, check_solvers: bool) -> list[Row]:
    try:
        rows = list(_rows(config, config.selected[name], networks))
        if len({tuple(row.labels.values()) for row in rows}) < len(rows):
            raise InputError("vary has a value twice")
        for row in rows if check_solvers else []:
            cell = row.cell
            require_runnable(cell.policy, cell.scenario, cell.row_width, config.memory_limit_gb)
    except InputError as error:
        section = "experiments" if name in config.experiments else "studies"
        raise InputError(f"{section}.{name}: {error}") from None
    return rows


def is_reduced(config: Config, name: str) -> bool:
    """True for any preset but the full one, and for a paper's experiment at less than its scale."""
    experiment = config.selected[name]
    if config.preset != "full":
        return True
    if name not in paper.RUNS:
        return False
    values = {float(value) for value in experiment.vary.get(name, [])}
    return (
        experiment.runs < paper.RUNS[name]
        or experiment.point.horizon < paper.POINT["horizon"]
        or (name != "villages" and experiment.point.size < paper.POINT["size"])
        or (name == "villages" and config.villages.simulate is not None)
        or not values >= set(paper.SWEEPS.get(name, ()))
    )


def _rows(config: Config, experiment: Experiment, networks: NetworkPlan) -> Iterator[Row]:
    varied = experiment.varied
    values = experiment.vary[varied] if varied else [None]
    for setting_name, value, policy in product(experiment.settings, values, experiment.policies):
        setting, point = config.settings[setting_name], experiment.point
        changes = [setting.village_policies.get(policy, {})] * (experiment.network == "villages")
        if varied in Point.model_fields:
            point = validated(Point, point.model_dump() | {varied: value}, "vary.")
        elif varied:
            changes.append({varied: value})
        spec = policy_spec(config, setting, policy, *changes)
        if varied:
            value = (spec.options | point.model_dump())[varied]
            if isinstance(value, str):
                raise InputError(f"vary.{varied}: the values must be numbers, not {value!r}")
        for source in networks.sources(experiment, setting, point):
            cell = make_cell(spec, setting, point, source)
            given_effects = experiment.effects or source.kind.startswith("hard_")
            labels = {
                "setting": setting_name,
                "policy": policy,
                "value": None if value is None else float(value),
                "network": source.number or None,
                "size": cell.scenario.size,
                "sparsity": None if source.size else point.sparsity,
                "signal": None if given_effects else point.signal,
                "horizon": point.horizon,
            }
            yield Row(cell, labels)
