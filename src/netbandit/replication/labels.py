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
}


def policy_label(policy: str) -> str:
    return _POLICIES.get(policy, policy)


def quantity_label(name: str) -> str:
    return _QUANTITIES.get(name, name)
