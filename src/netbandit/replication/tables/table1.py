"""Write Table 1: the paper's bounds, and their mean values on Figure 1's networks."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from netbandit.basics.files import write_text
from netbandit.policies.base import Knowledge
from netbandit.policies.nse_fs import NSEFS, NSEFSOptions
from netbandit.replication import bounds
from netbandit.replication.csv_tables import write_csv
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
    """Write the table as CSV and as LaTeX, with means over the effects of Figure 1's runs."""
    scenario = Scenario("random", weak_factor=weak_factor, **point)
    draws = [scenario.effects(run) for run in range(runs)]
    random_play = scenario.horizon * np.mean([abs(x.sum(axis=0)).sum() for x in draws])
    table = _bounds_table(draws, scenario.horizon)
    table["upper_constant_open"] = table["upper_value"].notna()
    table["upper_over_random_play"] = table["upper_value"] / random_play
    # Assumption 1: no row of X has absolute values that add up to more than one.
    table["share_breaking_assumption_1"] = np.mean([abs(x).sum(axis=1).max() > 1 for x in draws])
    table["mean_effect"] = random_play / scenario.horizon / scenario.size
    table["nse_fs_threshold"] = _last_threshold(draws, scenario.horizon)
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
    write_text(tex, tabular("lllrlr", header, _latex_rows(table), note))


def _bounds_table(supports: list[csr_array], horizon: int) -> pd.DataFrame:
    """Return each algorithm's two bounds, as text and as their mean values on these supports."""

    def mean(bound: Bound) -> float:
        values = [bound.value(s, horizon, bounds.row_sparsity(s)) for s in supports]
        return float(np.mean(values))

    return pd.DataFrame(
        {
            "algorithm": algorithm,
            "knows": knows,
            "upper_rate": upper.text if upper else None,
            "upper_value": mean(upper) if upper else np.nan,
            "lower_rate": lower.text,
            "lower_value": mean(lower),
        }
        for algorithm, knows, upper, lower in _ROWS
    )


def _latex_rows(table: pd.DataFrame) -> list[list[str]]:
    rows = []
    for (algorithm, knows, upper, lower), values in zip(_ROWS, table.itertuples(), strict=True):
        upper_cells = ["--", "--"]
        if upper:
            upper_cells = [f"${upper.latex}$", rf"{values.upper_value:,.0f}$^\dagger$"]
        lower_cells = [f"${lower.latex}$", f"{values.lower_value:,.0f}"]
        rows.append([algorithm, knows, *upper_cells, *lower_cells])
    return rows


def _last_threshold(supports: list[csr_array], horizon: int) -> float:
    """Return the mean threshold that |theta_j| must pass in NSE-FS's last full batch."""
    knowledge = Knowledge(supports[0].shape[0], horizon, supports[0])
    tau = NSEFS(knowledge, NSEFSOptions(), np.random.default_rng(0)).tau
    last_full_batch = 2 ** max(1, (horizon + 2).bit_length() - 2)
    roots = [np.sqrt(bounds.column_sizes(support)).mean() for support in supports]
    return float(np.mean(roots) * tau(last_full_batch))


if __name__ == "__main__":
    run_step(write_table1)
