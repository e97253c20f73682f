"""Slopes, bands and tables, on runs whose regret follows a formula."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import stats

from netbandit.replication.config.loading import load_config
from netbandit.replication.figures.experiment import experiment_figure
from netbandit.replication.planning.about import about
from netbandit.replication.results import read_results
from netbandit.replication.storage import write_table
from netbandit.replication.tables.regret import regret_table
from netbandit.replication.tables.summary import write_summary
from netbandit.replication.tables.sweeps import write_sweeps

HORIZONS, NETWORKS, FACTORS = [400, 1600, 6400], {"ring": 0, "small_world": 0.1}, [1, 2, 6]
RATES = {"nse": 0.5, "netc": 0.7}


def stored(**keys):
    """Regret is a run's factor times the round to the power of a rate."""
    vary = {"horizon": HORIZONS, "network": list(NETWORKS)}
    entry = {"runs": 3, "policies": list(RATES), "vary": vary, "axes": "log"} | keys
    rows = []
    for horizon, network, policy, run in product(HORIZONS, NETWORKS, RATES, range(3)):
        curve = FACTORS[run] * (np.arange(1, 201) * horizon / 200) ** (
            RATES[policy] + NETWORKS[network]
        )
        rows.append(
            {"policy": policy, "value": float(horizon), "panel": network, "horizon": horizon}
            | {"run": run, "regret": curve[-1], "curve": curve, "uniform_regret": 9.0 * horizon}
            | {"tuning": "untuned" if policy == "netc" else "tuned here"}
        )
    same = {"setting": "stated", "network": np.nan, "size": 9, "sparsity": 2, "signal": 1}
    table = pa.Table.from_pandas(pd.DataFrame(rows).assign(**same, timeouts=0))
    write_table("x.parquet", table, about(load_config({"experiments": {"x": entry}}), "x"))
    return "x.parquet"


def test_slopes_are_the_rates_against_the_horizon_and_against_the_round():
    write_sweeps([stored()], "slopes.csv")
    table = pd.read_csv("slopes.csv")
    assert table["variable"].value_counts().to_dict() == {"round": 12, "horizon": 4}
    rates = table["policy"].map(RATES) + table["network"].map(NETWORKS)
    for column in ("slope", "lower", "upper"):
        assert list(table[column]) == pytest.approx(list(rates))


@pytest.mark.parametrize("plot", ["final", "curves"])
@pytest.mark.parametrize("bands", ["sd", "interval"])
def test_a_line_is_the_mean_and_its_band_what_was_asked_for(plot, bands):
    figure = experiment_figure(read_results(stored(plot=plot, bands=bands)), "stated")
    axes, horizon = figure.axes[0], HORIZONS[-1 if plot == "final" else 0]
    regrets = np.array(FACTORS) * horizon**0.5
    half = regrets.std(ddof=1) if bands == "sd" else stats.t.ppf(0.975, 2) * stats.sem(regrets)
    assert axes.lines[0].get_ydata()[-1] == pytest.approx(regrets.mean())
    top = axes.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(regrets.mean() + half)
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert "NSE: 0.50" in axes.texts[0].get_text()
    assert [text.get_text() for text in figure.legends[0].texts][:2] == ["NSE", "NETC, untuned"]


def test_the_table_marks_the_best_and_the_untuned():
    text = regret_table(read_results(stored()), "stated")
    bold = [line for line in text.splitlines() if r"\textbf" in line]
    assert len(bold) == 6 and all("{NSE}" in line for line in bold)
    assert text.count(r"{NETC}\textsuperscript{\dag}") == 6 and r"\dag~Untuned" in text
    assert "one standard deviation" in text and "{small world}" in text


def test_each_point_has_its_median_time_and_a_column_for_each_key():
    Path("s.json").write_text(json.dumps([50, 2, 1] * 12))
    write_summary([stored()], ["s.json"], "timings.csv")
    table = pd.read_csv("timings.csv")
    assert len(table.groupby(["policy", "horizon", "network"])) == len(table) == 12
    assert set(table["seconds_per_run"]) == {2}
