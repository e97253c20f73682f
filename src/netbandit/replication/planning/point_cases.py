"""Make a policy's cases at one point: one for each village, or else a single one."""

import json
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.points import ExperimentPoint
from netbandit.replication.planning.case_files import user_matrix_file, village_effects_file
from netbandit.replication.villages.catalogue import CATALOGUE
from netbandit.simulation.case import Case
from netbandit.simulation.make_case import Shape, make_case, shape_of
from netbandit.simulation.settings import Point


def cases_at(
    point: ExperimentPoint, setting_name: str, policy: str, options: dict[str, Any]
) -> list[Case]:
    """Return the cases in which a policy or a variant plays at this point with these options."""
    config = point.config
    experiment = point.experiment
    setting = config.settings[setting_name]
    if experiment.network == "villages":
        villages = config.villages_of(experiment)
        networks = village_matrices(villages, point.values, setting.weak_factor)
    elif experiment.file:
        networks = [user_matrix(experiment)]
    else:
        networks = [{"network": experiment.network}]

    # A variant has the noise of the policy behind it, unless the setting gives it its own.
    base = config.base(policy)
    noise_scale = 1.0
    for name in config.lineage(policy):
        noise_scale = setting.noise_scales.get(name, noise_scale)
    setting = setting.model_copy(update={"noise_scales": {base: noise_scale}})
    cases = [
        make_case(base, options, setting_name, setting, point.values, **network)
        for network in networks
    ]
    return [replace(case, policy=policy, varied=point.varied) for case in cases]


def village_matrices(numbers: list[int], point: Point, weak_factor: float) -> list[dict[str, Any]]:
    """Return `make_case`'s keywords for each village, from the catalogue and with no download."""
    file = village_effects_file(point.signal, weak_factor, point.seed)
    # No village has a hub, so the usual width of its rows may stand for the widest.
    return [
        {"network": "effects", "shape": Shape(entry.size, entry.row_width, entry.row_width)}
        | {"matrix_file": file, "village": number}
        for number, entry in CATALOGUE.items()
        if number in numbers
    ]


def user_matrix(experiment: Experiment) -> dict[str, Any]:
    """Return `make_case`'s keywords for a user's file, which is read now to refuse a bad one."""
    file = str(experiment.file)
    version = None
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
    return {"network": kind, "shape": shape_of(matrix), "matrix_file": user_matrix_file(matrix)}
