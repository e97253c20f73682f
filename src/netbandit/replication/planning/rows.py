"""Expands an experiment into its rows: one a setting, value, policy and network."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from netbandit.basics.validation import validated
from netbandit.errors import InputError
from netbandit.replication import paper
from netbandit.replication.config import Config, Experiment
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.cells import Cell, Source, make_cell, policy_spec
from netbandit.simulation.limits import require_memory
from netbandit.simulation.settings import Point, Setting


@dataclass(frozen=True)
class Row:
    cell: Cell
    labels: dict[str, Any]


def expand(config: Config, name: str) -> list[Row]:
    try:
        rows = list(_rows(config, config.selected[name]))
        if len({tuple(row.labels.values()) for row in rows}) < len(rows):
            raise InputError("vary has a value twice")
        for row in rows:
            require_memory(row.cell, config.memory_limit_gb)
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


def _rows(config: Config, experiment: Experiment) -> Iterator[Row]:
    varied, own = experiment.varied, _own_source(experiment) if experiment.file else None
    values = experiment.vary[varied] if varied else [None]
    for setting_name, value, policy in product(experiment.settings, values, experiment.policies):
        setting, point = config.settings[setting_name], experiment.point
        changes = [setting.village_policies.get(policy, {})] * (experiment.network == "villages")
        if varied in Point.model_fields:
            point = validated(Point, point.model_dump() | {varied: value}, "vary.")
        elif varied:
            changes.append({varied: value})
        spec = policy_spec(config.policies, setting, policy, *changes)
        if varied:
            value = (spec.options | point.model_dump())[varied]
            if isinstance(value, str):
                raise InputError(f"vary.{varied}: the values must be numbers, not {value!r}")
        for source in [own] if own else _sources(config, experiment, setting, point):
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


def _sources(
    config: Config, experiment: Experiment, setting: Setting, point: Point
) -> list[Source]:
    if experiment.network != "villages":
        return [Source(experiment.network)]
    file = f"effects_signal_{point.signal}_weak_{setting.weak_factor}_seed_{point.seed}.npz"
    return [
        Source("effects", village.size, village.row_width, file, number)
        for number, village in CATALOGUE.items()
        if number in (config.villages.simulate or [number])
    ]


def _own_source(experiment: Experiment) -> Source:
    """Reads the file now, so that a bad one is refused before any job starts."""
    from netbandit.inputs.network_files import read_for_workflow

    matrix = read_for_workflow(str(experiment.file), **experiment.reading)
    content = b"".join(part.tobytes() for part in (matrix.indptr, matrix.indices, matrix.data))
    file = f"own_{hashlib.sha256(content).hexdigest()[:12]}.npz"
    return Source.of("effects" if experiment.effects else "support", matrix, file)
