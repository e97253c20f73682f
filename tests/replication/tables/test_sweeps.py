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
from netbandit.replication.results import read_results
from netbandit.replication.storage import write_table
from netbandit.replication.tables.constants import constants_table, write_constants
from netbandit.replication.tables.regret import regret_table
from netbandit.replication.tables.summary import write_summary
from netbandit.replication.tables.sweeps import write_sweeps
from tests.replication.helpers import about

HORIZONS, NETWORKS, FACTORS = [400, 1600, 6400], {"ring": 0, "small_world": 0.1}, [1, 2, 6]
RATES = {"nse": 0.5, "netc": 0.7}


def stored(source="shipped", **keys):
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
            | {"constants_source": "shipped" if policy == "netc" else source}
            | {"estimation_error": FACTORS[run] / horizon if policy == "nse" else np.nan}
            | {"simple_regret": float(run * (horizon < 6400))}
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


MEASURES = ["estimation_error", "simple_regret"]


def test_a_measure_is_drawn_and_tabulated_like_regret_where_it_applies():
    file = stored(measures=MEASURES, per_person=True)
    results = read_results(file).of_measure("estimation_error")
    axes = experiment_figure(results, "stated").axes[0]
    (line,) = axes.lines
    assert list(line.get_ydata()) == pytest.approx([3 / horizon for horizon in HORIZONS])
    assert (axes.get_ylabel(), axes.get_yscale()) == ("Estimation error", "log")
    assert "NSE: -1.00" in axes.texts[0].get_text()
    table = regret_table(results, "stated")
    assert r"{NSE} & 0.0075 $\pm$ 0.0038" in table and r"{\dag} &  \\" in table
    write_summary([file], [], "summary.csv")
    rows = pd.read_csv("summary.csv").query("horizon == 400 and network == 'ring'")
    assert list(rows.mean_estimation_error) == pytest.approx([3 / 400, np.nan], nan_ok=True)
    assert rows.sd_estimation_error.iloc[0] == pytest.approx(np.std(FACTORS, ddof=1) / 400)


def test_a_measure_that_reaches_zero_keeps_its_points_and_has_no_slope():
    file = stored(measures=MEASURES)
    axes = experiment_figure(read_results(file).of_measure("simple_regret"), "stated").axes[0]
    assert axes.get_yscale() == "linear" and list(axes.lines[0].get_ydata()) == [1, 1, 0]
    write_sweeps([file], "slopes.csv")
    slopes = pd.read_csv("slopes.csv").groupby("measure").slope
    assert slopes.count().to_dict() == {"regret": 16, "estimation_error": 2, "simple_regret": 0}


@pytest.mark.parametrize(
    ("source", "legend"),
    [
        ("shipped", ["NSE", "NETC, untuned"]),
        ("searched", ["NSE, searched constants", "NETC, shipped constants, untuned"]),
    ],
)
def test_constants_from_different_sources_are_named_for_each_policy(source, legend):
    results = read_results(stored(source))
    texts = experiment_figure(results, "stated").legends[0].get_texts()
    assert [text.get_text() for text in texts[:2]] == legend
    table = regret_table(results, "stated")
    assert (
        ("Searched constants" in table) == ("Shipped constants" in table) == (source == "searched")
    )


def test_the_constants_are_listed_at_each_point_and_once_if_they_are_the_same_at_all():
    vary = {"netc.penalty": [0.1, 0.25], "network": list(NETWORKS)}
    file = stored(vary=vary, options={"nse": {"delta": 0.01}})
    write_constants([file], "constants.csv")
    table = pd.read_csv("constants.csv", dtype=str)
    assert list(table) == ["experiment", "setting", "policy", *vary, "option", "value", "source"]
    rows = set(table[["policy", "option", "value", "source"]].itertuples(index=False))
    assert rows >= {
        ("nse", "delta", "0.01", "given"),
        ("nse", "entry_cutoff", "0.125", "shipped"),
        ("nse", "recut_committed", "false", "default"),
        ("netc", "penalty", "0.25", "given"),
    }
    assert set(table.groupby(["policy", "option"]).size()) == {4}
    latex = constants_table(read_results(file), "stated")
    assert latex.count("{0.125} & {shipped}") == 1 and latex.count("{0.25} & {given}") == 2
