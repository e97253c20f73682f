"""Make a case from a policy, a setting and a point, and refuse what cannot be played."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from netbandit.basics.limits import require_at_most
from netbandit.basics.loading import Address, is_user_file, name_of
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
    """A Shape is all that planning needs to know of a matrix."""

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
    """Return the case in which the policy plays at that point.

    `network` is a kind of Scenario, a network model or FILE.py:function. A given matrix comes with
    its `shape_of`. Whatever cannot affect the run is left at its default, so that equal runs have
    equal keys.
    """
    all_options = dict(vars(policy_options(policy, options)))
    if point.cost and "cost" in all_options and "cost" not in options:
        all_options["cost"] = point.cost
    size, row_width, widest_row = shape or _expected_shape(network, point)
    require_at_most("people", size, "size")
    require_at_most("rounds", point.horizon, "horizon")

    values = point.model_dump(exclude={"noise", "movement"})
    values |= _effects_fields(network, point, setting, shape, village)
    if point.budget is not None:
        require_obeys_budget(policy)
    values |= _world_fields(point, size)
    require_size(policy, size)
    values |= _noise_fields(policy, network, point, setting, values)
    values["network_options"] = _network_options(values["network_model"], point)

    address, loop = registration(policy)
    return Case(
        setting=setting_name,
        varied={},
        policy=name_of(policy),
        options=all_options,
        scenario=Scenario(**values),
        matrix_file=matrix_file,
        address=address,
        loop=loop,
        row_width=row_width,
        widest_row=widest_row,
    )


def _effects_fields(
    network: str, point: Point, setting: Setting, shape: Shape | None, village: int
) -> dict[str, Any]:
    """Return the fields of a Scenario that say where its effects come from."""
    model = network if is_user_file(network) else NETWORK_MODELS.get(network, "")
    kind = "random" if model else network
    fields: dict[str, Any] = {"kind": kind, "network_model": model, "network_number": village}
    if shape or (model and not takes_sparsity(model)):
        fields |= {"size": shape.size if shape else point.size, "sparsity": 0.0}
    elif point.sparsity > point.size:
        raise InputError(f"sparsity {point.sparsity:g} exceeds size {point.size}")
    if kind in HARD_KINDS and (point.sparsity < 1 or point.sparsity % 1):
        raise InputError(f"a hard instance needs a whole sparsity, not {point.sparsity:g}")
    if kind in ("random", "support"):
        return fields | {"weak_factor": setting.weak_factor}
    # A village's effects are drawn beforehand, but its signal still sets the baseline's box.
    return fields | {"signal": point.signal if village else 0.0}


def _world_fields(point: Point, size: int) -> dict[str, Any]:
    """Return the fields of a Scenario that name its world. `noise` and `movement` add to that."""
    added = [name for name in (point.noise, point.movement) if name not in ("normal", "none")]
    world, options = resolve_world(point.world, added, point.world_options, size, bool(point.cost))
    return {"world": world, "world_options": options}


def _noise_fields(
    policy: Address, network: str, point: Point, setting: Setting, scenario: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the fields of a Scenario that scale its noise, and refuse a scale without effect."""
    is_hard = network in HARD_KINDS  # the lower bounds assume unit noise
    scale_of_policy = 1.0 if is_hard else setting.noise_scales.get(name_of(policy), 1.0)
    fields: dict[str, Any] = {"noise_scale": point.noise_scale * scale_of_policy}
    if "summed_noise" in policy_class(policy).knows:
        fields["summed_noise"] = setting.summed_noise
    if scenario["world"] and (scale_of_policy != 1 or fields.get("summed_noise") == "d"):
        raise InputError(
            f"{point.world}: decides the noise itself, but this setting changes that of "
            f"{name_of(policy)}; choose a setting such as stated"
        )
    has_counts = scenario["world_options"].get("noise") == "poisson"
    if point.noise_scale != 1 and (is_hard or has_counts or is_user_file(point.world)):
        raise InputError(
            f"noise_scale: {network if is_hard else point.world} decides the noise itself"
        )
    return fields


def _network_options(model: str, point: Point) -> dict[str, Any]:
    """Return the checked options that the point gives its network model."""
    given = point.network_options
    if given and not model:
        raise InputError("network_options: only a network model has options")
    if not model:
        return {}
    if "sparsity" in given:
        raise InputError("network_options.sparsity: belongs to the point itself")
    checked = typed_model_options(model, point.sparsity, given)
    return {key: checked[key] for key in given}
