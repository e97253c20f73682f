"""How policies and quantities are named to readers."""

from typing import Any

_POLICIES = {
    "linucb": "Baseline (LinUCB)",
    "netc": "NETC",
    "nse": "NSE",
    "nse-fs": "NSE-FS",
    "uniform": "Uniform",
    "thompson": "Thompson",
    "thompson-fs": "Thompson-FS",
    "thompson-plain": "Plain Thompson",
    "etc-ridge": "ETC-ridge",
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


def box_note(empty_share: float) -> str:
    """Nothing if the baseline's box was never empty, or there is none."""
    if not empty_share > 0:
        return ""
    share = "under 0.1%" if empty_share < 0.0005 else f"{empty_share:.1%}"
    return f"box empty in {share} of rounds"


def describe_job(policy: str, places: list[tuple[str, dict[str, Any], range]]) -> str:
    """From each part's experiment, labels and runs: "NSE, Figure 2, d=900, runs 1 to 50"."""
    experiments, labels, runs = zip(*places, strict=True)
    words = [short_label(policy), _listed(experiments)]
    if villages := [each["network"] for each in labels if each["network"]]:
        words.append(f"village {_span(villages)}")
    elif len(set(experiments)) == 1:
        for key in ("size", "sparsity", "signal", "horizon"):
            if all(each[key] == each["value"] is not None for each in labels):
                words.append(f"{symbol(key)}={_span([each[key] for each in labels])}")
                break
    numbers = _span([number for each in runs for number in (each.start + 1, each.stop)])
    words.append(f"run{'s' * (' ' in numbers)} {numbers}")
    return f"{', '.join(words)} ({_listed([each['setting'] for each in labels])})"


def _span(values: list[float]) -> str:
    return f"{min(values):g}" + f" to {max(values):g}" * (max(values) > min(values))


def _listed(names: Any) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) > 3:
        return f"{distinct[0]} and {len(distinct) - 1} more"
    return ", ".join(distinct)
