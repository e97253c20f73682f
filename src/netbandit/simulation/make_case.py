"""Makes a case from a policy, a setting and a point, and refuses what cannot be played."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from netbandit.basics.limits import require_at_most
from netbandit.basics.loading import Address, is_outside, name_of
from netbandit.errors import InputError
from netbandit.networks.models import NETWORK_MODELS, takes_sparsity, typed_model_options
from netbandit.policies.registry import (
    policy_class,
    policy_options,
    registration,
    require_obeys_budget,
    require_size,
)
from netbandit.simulation.case import Case
from netbandit.simulation.scenario import HARD_KINDS, Scenario
from netbandit.simulation.settings import Point, Setting
from netbandit.worlds.registry import resolve_world


class Shape(NamedTuple):
    """What planning needs to know of a matrix."""

    size: int
    row_width: float  # the root mean square of the entries in a row
    widest_row: float


def shape_of(matrix: csr_array) -> Shape:
    widths = np.diff(matrix.indptr).astype(float)
    row_width = float(np.sqrt(np.mean(widths**2)))
    return Shape(matrix.shape[0], round(row_width, 3), float(widths.max()))


def _expected_shape(network: str, point: Point) -> Shape:
    """Estimate the shape of a network that each run draws anew."""
    row_width = min(point.sparsity, point.size) + 1
    widest_row = row_width
    if network == "preferential_attachment":  # its oldest people gain links with the root of d
        widest_row = max(row_width, point.sparsity / 2 * point.size**0.5)
    return Shape(point.size, row_width, min(widest_row, point.size))


def make_case(
    policy: Address,
    options: Mapping[str, Any],
    setting_name: str,
    setting: Setting,
    point: Point,
    network: str = "random",
    *,
    shape: Shape | None = None,
    matrix_file: str | None = None,
    village: int = 0,
) -> Case:
    """`network` is a kind of Scenario, a network model or FILE.py:function.

    A given matrix comes with its `shape_of`. Whatever cannot affect the run is left at its
    default, so that equal runs have equal keys.
    """
    resolved = dict(vars(policy_options(policy, options)))
    if point.cost and "cost" in resolved and "cost" not in options:
        resolved["cost"] = point.cost
    model = network if is_outside(network) else NETWORK_MODELS.get(network, "")
    kind: Any = "random" if model else network
    values: dict[str, Any] = point.model_dump() | {"weak_factor": setting.weak_factor}
    size, row_width, widest_row = shape or _expected_shape(network, point)
    require_at_most("people", size, "size")
    require_at_most("rounds", point.horizon, "horizon")
    if shape or (model and not takes_sparsity(model)):
        values |= {"size": size, "sparsity": 0.0}
    elif point.sparsity > point.size:
        raise InputError(f"sparsity {point.sparsity:g} exceeds size {point.size}")
    if kind in HARD_KINDS and (point.sparsity < 1 or point.sparsity % 1):
        raise InputError(f"a hard instance needs a whole sparsity, not {point.sparsity:g}")
    if kind not in ("random", "support"):
        # A village's effects are drawn beforehand, but its signal still sets the baseline's box.
        values |= {"signal": point.signal if village else 0.0, "weak_factor": 0.0}
    # The lower bounds assume unit noise.
    own_noise = 1.0 if kind in HARD_KINDS else setting.noise_scales.get(name_of(policy), 1.0)
    values["noise_scale"] *= own_noise
    if "summed_noise" in policy_class(policy).knows:
        values["summed_noise"] = setting.summed_noise
    if point.budget is not None:
        require_obeys_budget(policy)
    older_keys = [values.pop("noise"), values.pop("movement")]
    values["world"], values["world_options"] = resolve_world(
        point.world,
        [name for name in older_keys if name not in ("normal", "none")],
        point.world_options,
        size,
        bool(point.cost),
    )
    require_size(policy, size)
    if values["world"] and (own_noise != 1 or values.get("summed_noise") == "d"):
        raise InputError(
            f"{point.world}: decides the noise itself, but this setting changes that of "
            f"{name_of(policy)}; choose a setting such as stated"
        )
    has_counts = values["world_options"].get("noise") == "poisson"
    if point.noise_scale != 1 and (kind in HARD_KINDS or has_counts or is_outside(point.world)):
        fixing = network if kind in HARD_KINDS else point.world
        raise InputError(f"noise_scale: {fixing} decides the noise itself")
    values |= {"network_model": model, "network_options": _network_options(model, point)}
    scenario = Scenario(kind=kind, network_number=village, **values)
    address, loop = registration(policy)
    return Case(
        setting_name,
        {},
        name_of(policy),
        resolved,
        scenario,
        matrix_file,
        address,
        loop,
        row_width,
        widest_row,
    )


def _network_options(model: str, point: Point) -> dict[str, Any]:
    given = point.network_options
    if given and not model:
        raise InputError("network_options: only a network model has options")
    if not model:
        return {}
    if "sparsity" in given:
        raise InputError("network_options.sparsity: belongs to the point itself")
    checked = typed_model_options(model, point.sparsity, given)
    return {key: checked[key] for key in given}
