"""How policies and quantities are named to readers."""

POLICY_LABELS = {
    "linucb": "Baseline (LinUCB)",
    "linucb-search": "Baseline with our search",
    "netc": "NETC",
    "nse": "NSE",
    "nse-fs": "NSE-FS",
    "nse-summed": "NSE without a cut-off",
    "uniform": "Uniform",
    "thompson": "Thompson",
    "thompson-fs": "Thompson-FS",
    "thompson-plain": "Plain Thompson",
    "etc-ridge": "ETC-ridge",
    "etc-fourier": "ETC-Fourier",
}
_QUANTITIES = {
    "size": "Population size d",
    "sparsity": "Sparsity s",
    "signal": "Signal β",
    "horizon": "Horizon T",
    "columns": "Columns with entries, k",
    "radius_scale": "Factor on the confidence radius",
    "exploration_rounds": "Exploration rounds",
    "threshold_constant": "Threshold constant",
}


def policy_label(policy: str) -> str:
    return POLICY_LABELS.get(policy, policy)


def short_label(policy: str) -> str:
    return policy_label(policy).split(" (")[0]


def symbol(name: str) -> str:
    return {"size": "d", "sparsity": "s", "signal": "β", "horizon": "T", "columns": "k"}.get(
        name, name
    )


def quantity_label(name: str) -> str:
    return _QUANTITIES.get(name, name)


def box_note(empty_share: float) -> str:
    """Nothing if the baseline's box was never empty, or there is none."""
    if not empty_share > 0:
        return ""
    share = "under 0.1%" if empty_share < 0.0005 else f"{empty_share:.1%}"
    return f"replays an old action in {share} of rounds"


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def name_in_text(policy: str) -> str:
    return "the baseline" if policy == "linucb" else short_label(policy)
