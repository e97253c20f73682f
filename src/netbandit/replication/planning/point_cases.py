"""Makes a policy's cases at one point: one for each village, or else a single one."""

import json
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.places import Place
from netbandit.replication.planning.case_files import own_file, village_effects_file
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.case import Case
from netbandit.simulation.make_case import Shape, make_case, shape_of
from netbandit.simulation.settings import Point


def cases_at(place: Place, setting_name: str, policy: str, options: dict[str, Any]) -> list[Case]:
    config, experiment = place.config, place.experiment
    setting, point = config.settings[setting_name], experiment.point
    networks = [own_matrix(experiment) if experiment.file else {"network": experiment.network}]
    if experiment.network == "villages":
        networks = village_matrices(config.villages_of(experiment), point, setting.weak_factor)
    base, noise_scale = config.base(policy), 1.0
    for name in config.lineage(policy):
        noise_scale = setting.noise_scales.get(name, noise_scale)
    model = setting.model_copy(update={"noise_scales": {base: noise_scale}})
    cases = [make_case(base, options, setting_name, model, point, **each) for each in networks]
    return [replace(case, policy=policy, varied=place.varied) for case in cases]


def village_matrices(numbers: list[int], point: Point, weak_factor: float) -> list[dict[str, Any]]:
    """For `make_case`. The catalogue has their shapes, so planning needs no download."""
    file = village_effects_file(point.signal, weak_factor, point.seed)
    # No village has a hub, so the usual width of its rows may stand for the widest.
    return [
        {"network": "effects", "shape": Shape(entry.size, entry.row_width, entry.row_width)}
        | {"matrix_file": file, "village": number}
        for number, entry in CATALOGUE.items()
        if number in numbers
    ]


def own_matrix(experiment: Experiment) -> dict[str, Any]:
    """For `make_case`. Reads the file now, so that a bad one is refused before any job starts."""
    file, version = str(experiment.file), None
    with suppress(OSError):  # the reader names the cause
        status = Path(file).stat()
        version = status.st_ino, status.st_ctime_ns, status.st_size
    return _read_matrix(file, json.dumps(experiment.reading), version)


@cache
def _read_matrix(file: str, reading_as_json: str, version: object) -> dict[str, Any]:
    """Read each version of a file once, however many points and settings play on it."""
    from netbandit.inputs.network_files import read_for_workflow

    reading = json.loads(reading_as_json)
    with warnings.catch_warnings(action="ignore"):  # the job that stores it shows them
        matrix = read_for_workflow(file, **reading)
    kind = "effects" if reading["holds_effects"] else "support"
    return {"network": kind, "shape": shape_of(matrix), "matrix_file": own_file(matrix)}
