"""`netbandit.make_policy` makes a policy that advises a real programme."""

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
    """Make a policy that advises a live programme, round after round.

    Call its `propose` for whom to treat, and then its `update` with what happened. Our Thompson
    policies also have `estimates` and `probabilities`. They suit treatments that can be repeated,
    with steady effects that add up.

    Parameters
    ----------
    policy : str or class
        A name such as "thompson-fs", "FILE.py:Class", or a subclass of `Policy`.
    network : Network, graph or matrix, optional
        Anything that `as_network` takes.
    size : int, optional
        The number of people, for a policy that needs no network.
    horizon : int, optional
        The number of rounds that are planned. The paper's algorithms need it.
    seed : int, optional
        It makes the advice repeatable.
    theta_norm : float, optional
        A bound on the length of the vector of total effects, which "linucb" needs.
    directed : bool
        If true, the network's links point one way, as in `as_network`.
    budget : int, optional
        The most people to treat in a round.
    **options
        The policy's options, such as `cost`, `lower_is_better`, `carry_over` or `groups`.
        config/README.md lists them.

    Returns
    -------
    Policy

    Examples
    --------
    Here treating the first person helps both, and treating the second does harm.

    >>> import numpy as np, netbandit
    >>> effects = np.array([[1.0, 0.0], [0.5, -1.0]])
    >>> rng = np.random.default_rng(0)
    >>> policy = netbandit.make_policy("thompson-fs", [[0, 1], [1, 0]], horizon=100, seed=0)
    >>> for _ in range(60):
    ...     action = policy.propose()
    ...     policy.update(action, effects @ action + rng.normal(size=2))
    >>> np.sign(policy.estimates().effect)
    array([ 1., -1.])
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
