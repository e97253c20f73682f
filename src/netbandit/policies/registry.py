"""Look up the policies by name. Any other is named as FILE.py:Class, or in Python by its class."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from netbandit.basics.loading import Address, is_user_code, load_subclass, name_of
from netbandit.basics.validation import unknown_name, validated_options
from netbandit.errors import InputError
from netbandit.networks.alignment import in_order
from netbandit.policies.base import Knowledge, Policy


class Registration(NamedTuple):
    address: Address
    player: str = "netbandit.simulation.play:play"  # the simulator's loop for this policy


POLICIES = {
    "linucb": Registration(
        "netbandit.policies.linucb:LinUCB", player="netbandit.simulation.linucb_loop:play"
    ),
    # The same with our search, whatever solver `linucb` is given, so that both can be drawn.
    "linucb-search": Registration(
        "netbandit.policies.linucb:LinUCB", player="netbandit.simulation.linucb_loop:play"
    ),
    "netc": Registration("netbandit.policies.netc:NETC"),
    "nse": Registration("netbandit.policies.nse:NSE"),
    "nse-fs": Registration("netbandit.policies.nse_fs:NSEFS"),
    "uniform": Registration("netbandit.policies.uniform:Uniform"),
    "thompson": Registration("netbandit.policies.thompson:Thompson"),
    "thompson-fs": Registration("netbandit.policies.thompson_fs:ThompsonFS"),
    "thompson-plain": Registration("netbandit.policies.thompson_plain:PlainThompson"),
    "etc-ridge": Registration("netbandit.policies.etc_ridge:ETCRidge"),
    "etc-fourier": Registration("netbandit.policies.etc_fourier:ETCFourier"),
}


PAPERS_POLICIES = ("linucb", "netc", "nse", "nse-fs")


def registration(policy: Address) -> Registration:
    """Return where a policy's class and its simulation loop are, and refuse an unknown name."""
    if is_user_code(policy):
        return Registration(policy)
    if not isinstance(policy, str) or policy not in POLICIES:
        raise InputError(unknown_name("policy", str(policy), [*POLICIES, "FILE.py:Class"]))
    return POLICIES[policy]


def with_built_in_name(policy: Address) -> Address:
    """Replace one of our own classes by its name, under which the settings have its constants."""
    address = f"{policy.__module__}:{policy.__name__}" if isinstance(policy, type) else ""
    return next((name for name, entry in POLICIES.items() if entry.address == address), policy)


def policy_class(policy: Address) -> type[Policy]:
    """Load a policy's class, and check that it asks only for what a policy can be told."""
    loaded = load_subclass(registration(policy).address, Policy, name_of(policy))
    facts = [field.name for field in fields(Knowledge)]
    for fact in [loaded.knows] if isinstance(loaded.knows, str) else loaded.knows:
        if fact not in facts:
            raise InputError(f"{name_of(policy)}.knows: {unknown_name('fact', fact, facts)}")
    return loaded


def policy_options(policy: Address, values: Mapping[str, Any], key_prefix: str = "") -> Any:
    """Return the values as a checked instance of the policy's `Options`."""
    return validated_options(policy_class(policy).Options, values, f"{key_prefix}{name_of(policy)}")


def obeys_budget(policy: Address) -> bool:
    return "budget" in policy_class(policy).knows


def require_obeys_budget(policy: Address) -> None:
    if not obeys_budget(policy):
        able = ", ".join(filter(obeys_budget, POLICIES))
        raise InputError(
            f"{name_of(policy)} cannot obey a budget. These can: {able}, and any policy of your "
            'own that has "budget" in its `knows`'
        )


def require_size(policy: Address, size: int) -> None:
    if size > (most := policy_class(policy).most_people or size):
        raise InputError(f"{name_of(policy)}: takes at most {most} people, not {size}")


def with_ordered_groups(options: Mapping[str, Any], labels: Sequence[Any] | None) -> dict[str, Any]:
    """Return a policy's options with `groups` as a list in the order of the people."""
    groups = in_order(options.get("groups"), labels, "groups")
    if np.ndim(groups) == 0 or isinstance(groups, list | tuple):
        return dict(options)
    return {**options, "groups": np.ma.ravel(np.ma.asarray(groups, dtype=object)).tolist()}
