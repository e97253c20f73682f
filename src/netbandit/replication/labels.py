"""How policies and quantities are named to readers."""

_POLICIES = {
    "linucb": "Baseline (LinUCB)",
    "netc": "NETC",
    "nse": "NSE",
    "nse-fs": "NSE-FS",
    "uniform": "Uniform",
    "thompson": "Thompson",
    "thompson-fs": "Thompson-FS",
}
_QUANTITIES = {
    "size": "Population size d",
    "sparsity": "Sparsity s",
    "signal": "Signal β",
    "horizon": "Horizon T",
    "radius_scale": "Factor on the confidence radius",
    "exploration_rounds": "Exploration rounds",
    "threshold_constant": "Threshold constant",
}


def policy_label(policy: str) -> str:
    return _POLICIES.get(policy, policy)


def short_label(policy: str) -> str:
    return policy_label(policy).split(" (")[0]


def symbol(name: str) -> str:
    return {"size": "d", "sparsity": "s", "signal": "β", "horizon": "T"}.get(name, name)


def quantity_label(name: str) -> str:
    return _QUANTITIES.get(name, name)
