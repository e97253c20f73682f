"""Expands an experiment into its points: one for each setting and varied value."""

import hashlib
import warnings
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from netbandit.basics.imports import content_digest
from netbandit.basics.loading import files_of
from netbandit.basics.validation import validated
from netbandit.errors import InputError
from netbandit.replication import paper
from netbandit.replication.config import Config, Experiment
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.cells import Cell, Source, make_cell, policy_spec, tuned_at
from netbandit.simulation.limits import require_memory
from netbandit.simulation.settings import Point, Setting


class PlayedPoint(NamedTuple):
    setting: str
    value: float | None
    cells: list[Cell]  # one, or one for each village


def expand(config: Config, name: str) -> dict[str, list[PlayedPoint]]:
    """By policy. All that can be refused before a job starts is refused here."""
    experiment = config.experiment(name)
    try:
        own = _own_source(experiment) if experiment.file else None
        return {each: list(_points(config, experiment, each, own)) for each in experiment.policies}
    except InputError as error:
        section = "experiments." * (name in config.experiments) + "studies." * (
            name in config.studies
        )
        raise InputError(f"{section}{name}: {error}") from None


def is_reduced(config: Config, name: str) -> bool:
    """True for any preset but the full one, and for a paper's experiment at less than its scale."""
    experiment = config.experiment(name)
    if config.preset != "full":
        return True
    if name not in paper.RUNS:
        return False
    values = {float(value) for value in experiment.vary.get(name, [])}
    some_villages = experiment.villages or config.villages.simulate
    return (
        experiment.runs < paper.RUNS[name]
        or experiment.point.horizon < paper.POINT["horizon"]
        or (name != "villages" and experiment.point.size < paper.POINT["size"])
        or (name == "villages" and some_villages is not None)
        or not values >= set(paper.SWEEPS.get(name, ()))
    )


def _points(
    config: Config, experiment: Experiment, policy: str, own: Source | None
) -> Iterator[PlayedPoint]:
    varied, seen = experiment.varied, set()
    for name, value in product(experiment.settings, experiment.vary[varied] if varied else [None]):
        setting, point = config.settings[name], experiment.point
        if varied in Point.model_fields:
            point = validated(Point, point.model_dump() | {varied: value}, "vary.")
        sources = [own] if own else _sources(config, experiment, setting, point)
        spec = policy_spec(
            config.policies, setting, policy, tuned_at(setting, policy, point, sources[0]),
            setting.village_policies.get(policy, {}) if experiment.network == "villages" else {},
            experiment.options.get(policy, {}),
            {varied: value} if varied and varied not in Point.model_fields else {},
        )  # fmt: skip
        if varied:
            value = (spec.options | point.model_dump())[varied]
            if not isinstance(value, int | float):
                raise InputError(f"vary.{varied}: the values must be numbers, not {value!r}")
            if (name, value) in seen:
                raise InputError("vary has a value twice")
            seen.add((name, value))
        cells = [make_cell(spec, setting, point, source) for source in sources]
        for cell in cells:
            require_memory(cell, config.memory_limit_gb)
        yield PlayedPoint(name, None if value is None else float(value), cells)


def _sources(
    config: Config, experiment: Experiment, setting: Setting, point: Point
) -> list[Source]:
    if experiment.network != "villages":
        return [Source.named(experiment.network)]
    drawn = f"signal_{point.signal}_weak_{setting.weak_factor}_seed_{point.seed}"
    file = f"effects_{drawn}_{_village_code()}.npz"
    return [
        Source("effects", village.size, village.row_width, file, number)
        for number, village in CATALOGUE.items()
        if number in (experiment.villages or config.villages.simulate or [number])
    ]


@cache
def _village_code() -> str:
    """A digest of all that reads the villages and draws their effects."""
    return content_digest(files_of("netbandit.replication.villages.effects:draw_village_effects"))[
        :8
    ]


def _own_source(experiment: Experiment) -> Source:
    """Reads the file now, so that a bad one is refused before any job starts."""
    from netbandit.inputs.network_files import read_for_workflow

    with warnings.catch_warnings(action="ignore"):  # the job that stores it shows them
        matrix = read_for_workflow(str(experiment.file), **experiment.reading)
    content = b"".join(part.tobytes() for part in (matrix.indptr, matrix.indices, matrix.data))
    file = f"own_{hashlib.sha256(content).hexdigest()[:12]}.npz"
    return Source.of("effects" if experiment.effects else "support", matrix, file)
