"""Table 1: the paper's bounds, and their mean values on Figure 1's networks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from netbandit.basics.files import write_text
from netbandit.policies.base import Knowledge
from netbandit.policies.nse_fs import NSEFS, NSEFSOptions
from netbandit.replication.claims import bounds
from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.latex import tabular
from netbandit.simulation.scenario import Scenario


class Bound(NamedTuple):
    text: str
    latex: str
    value: Callable[[csr_array, int, float], float]


_ROOT_RHO = r"\sqrt{T}\sum_j\sqrt{\rho_j}"
_SUMMED = Bound(
    "Ω(min(d^1.5 √T, dT))", r"\Omega(d^{3/2}\sqrt{T}\wedge dT)", bounds.summed_lower_bound
)
_INDIVIDUAL = Bound("Ω(√T Σ√ρ)", rf"\Omega({_ROOT_RHO})", bounds.individual_lower_bound)
_WORST = Bound("Ω(d √(sT))", r"\Omega(d\sqrt{sT})", bounds.worst_support_lower_bound)
_NSE_FS = Bound("Õ(√T Σ√ρ)", rf"\tilde{{O}}({_ROOT_RHO})", bounds.nse_fs_upper_bound)
_NSE = Bound("Õ(√T Σρ)", r"\tilde{O}(\sqrt{T}\sum_j\rho_j)", bounds.nse_upper_bound)
_NETC = Bound("Õ(d (sT)^(2/3))", r"\tilde{O}(d(sT)^{2/3})", bounds.netc_upper_bound)
_ROWS = [
    ("Baseline", "summed outcome", None, _SUMMED),
    ("NSE-FS", "support", _NSE_FS, _INDIVIDUAL),
    ("NSE", "column sizes", _NSE, _INDIVIDUAL),
    ("NETC", "row sparsity", _NETC, _WORST),
]


def write_table1(
    point: dict[str, Any],
    weak_factor: float,
    runs: int,
    reduced: bool,
    changed: bool,
    csv: Output,
    tex: Output,
) -> None:
    scenario = Scenario("random", weak_factor=weak_factor, **point)
    supports = [scenario.effects(run) for run in range(runs)]
    random_play = scenario.horizon * np.mean([abs(each.sum(axis=0)).sum() for each in supports])
    # Assumption 1: no row of X has absolute values that add up to more than one.
    breaking = np.mean([abs(each).sum(axis=1).max() > 1 for each in supports])

    def mean(bound: Bound) -> float:
        horizon = scenario.horizon
        return float(
            np.mean([bound.value(each, horizon, bounds.row_sparsity(each)) for each in supports])
        )

    records, cells = [], []
    for algorithm, knows, upper, lower in _ROWS:
        upper_value, lower_value = mean(upper) if upper else np.nan, mean(lower)
        records.append(
            [algorithm, knows, upper and upper.text, upper_value, lower.text, lower_value]
        )
        upper_cells = (
            [f"${upper.latex}$", rf"{upper_value:,.0f}$^\dagger$"] if upper else ["--"] * 2
        )
        cells.append([algorithm, knows, *upper_cells, f"${lower.latex}$", f"{lower_value:,.0f}"])
    columns = ["algorithm", "knows", "upper_rate", "upper_value", "lower_rate", "lower_value"]
    table = pd.DataFrame(records, columns=columns)
    table["upper_constant_open"] = table["upper_value"].notna()
    table["upper_over_random_play"] = table["upper_value"] / random_play
    table["share_breaking_assumption_1"] = breaking
    table["mean_effect"] = random_play / scenario.horizon / scenario.size
    table["nse_fs_threshold"] = _last_threshold(supports, scenario.horizon)
    write_csv(csv, table)
    note = r"\textbf{Reduced scale.} " if reduced else ""
    note += r"\textbf{Not the paper's point or model.} " if changed else ""
    note += (
        f"Values are means over the {runs} networks of Figure 1 ($d={scenario.size}$, "
        f"$T={scenario.horizon}$, $s$ the longest row). "
        r"$^\dagger$The paper leaves the constant open: it is set to 1, with logarithms kept. "
        f"Random play costs {random_play:,.0f}."
    )
    header = ["Algorithm", "Knows", "Upper bound", "Value", "Lower bound", "Value"]
    write_text(tex, tabular("lllrlr", header, cells, note))


def _last_threshold(supports: list[csr_array], horizon: int) -> float:
    """The mean that |theta_j| must pass in the printed NSE-FS's last full batch."""
    knowledge = Knowledge(supports[0].shape[0], horizon, supports[0])
    tau = NSEFS(knowledge, NSEFSOptions(), np.random.default_rng(0)).tau
    last_full_batch = 2 ** max(1, (horizon + 2).bit_length() - 2)
    roots = [np.sqrt(bounds.column_sizes(each)).mean() for each in supports]
    return float(np.mean(roots) * tau(last_full_batch))


if __name__ == "__main__":
    run_step(write_table1)
