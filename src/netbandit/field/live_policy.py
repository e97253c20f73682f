"""`netbandit.make_policy`: a policy that advises a real programme."""

from typing import Any

import numpy as np

from netbandit.basics.class_attributes import with_own_containers
from netbandit.basics.limits import require_at_most
from netbandit.basics.loading import Address, is_user_file
from netbandit.basics.user_code import follow_edits
from netbandit.errors import InputError
from netbandit.field.calendars import steps_between
from netbandit.networks.network import as_network
from netbandit.policies.base import Knowledge, Policy
from netbandit.policies.registry import (
    policy_class,
    policy_options,
    require_obeys_budget,
    require_size,
    with_ordered_groups,
)


def make_policy(
    policy: Address,
    network: Any = None,
    *,
    size: int | None = None,
    horizon: int | None = None,
    seed: int | None = None,
    theta_norm: float | None = None,
    directed: bool = False,
    budget: int | None = None,
    **options: Any,
) -> Policy:
    """A policy for a live experiment.

    Give `network` (anything that `as_network` takes) or, if the policy needs none, `size`.
    `theta_norm` is LinUCB's bound on the length of theta. Other keywords are policy options.
    """
    if is_user_file(policy):
        follow_edits()
    if network is not None:
        people = as_network(network, directed=directed)
        support = people.support.copy()
        knowledge = Knowledge(
            size=support.shape[0],
            horizon=horizon,
            support=support,
            column_sizes=np.bincount(support.indices, minlength=support.shape[0]),
            row_sparsity=int(np.diff(support.indptr).max()),
            theta_norm=theta_norm,
            budget=budget,
            labels=people.labels,
            calendar=steps_between,
        )
    elif size is not None and size >= 1:
        knowledge = Knowledge(
            size, horizon, theta_norm=theta_norm, budget=budget, calendar=steps_between
        )
    else:
        raise InputError("give a network, or the number of people as size")
    if horizon is not None and horizon < 1:
        raise InputError(f"horizon: must be at least 1, not {horizon}")
    require_at_most("rounds", horizon or 0, "horizon")
    if budget is not None:
        require_obeys_budget(policy)
        if budget < 0:
            raise InputError(f"budget: cannot be negative, but is {budget}")
    constants = policy_options(policy, with_ordered_groups(options, knowledge.labels))
    require_size(policy, knowledge.size)
    policy_class(policy).check_can_run(constants, knowledge.size)
    rng = np.random.default_rng(seed)
    return with_own_containers(policy_class(policy), knowledge, constants, rng)
