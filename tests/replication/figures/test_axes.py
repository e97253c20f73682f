"""What a figure's axes show: whole markers, one scale across settings, and ticks near the data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg

from netbandit.replication.figures.experiment import experiment_figure
from netbandit.replication.figures.fitting import enclosing_log_ticks
from netbandit.replication.results import Results

FINAL_REGRETS = {"calm": [290, 300, 310], "spread": [100, 300, 500]}


def results(**drawing):
    runs = pd.DataFrame(
        {"setting": setting, "run": run, "value": value, "regret": value * regret}
        | {"curve": np.linspace(0.005, 1, 200) * value * regret, "uniform_regret": value * 400}
        for setting, regrets in FINAL_REGRETS.items()
        for run, regret in enumerate(regrets)
        for value in (1.0, 2.0)
    ).assign(policy="nse", network=np.nan, size=9, sparsity=2, signal=1, horizon=200)
    about = {"experiment": "x", "title": "", "varied": "signal", "reduced": False, "tuned": []}
    about |= {"network": "random", "usual_values": dict.fromkeys(FINAL_REGRETS)}
    about["drawing"] = {"plot": "curves", "per_person": False, "axes": "linear", "bands": "sd"}
    about["drawing"] |= drawing
    return Results(runs, about)


@pytest.mark.parametrize(("plot", "tops"), [("curves", [500, 1000]), ("final", [1000])])
def test_a_panel_has_one_scale_under_all_settings_that_holds_the_widest_band(plot, tops):
    for setting in FINAL_REGRETS:
        figure = experiment_figure(results(plot=plot), setting)
        limits = [axes.get_ylim() for axes in figure.axes]
        assert limits == [(0, pytest.approx(1.05 * top)) for top in tops]


def test_the_marker_at_the_last_round_is_drawn_beyond_the_frame():
    figure = experiment_figure(results(), "calm")
    FigureCanvasAgg(figure).draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)
    x, y = figure.axes[0].transData.transform((200, 300)).round().astype(int)
    red, green, blue = pixels[y - 3, x + 2]
    assert green > red + 50 and green > blue + 50


@given(st.floats(-6, 9), st.floats(0.001, 7))
def test_log_ticks_are_few_and_enclose_the_data(exponent, decades):
    low, high = 10**exponent, 10 ** (exponent + decades)
    ticks = enclosing_log_ticks(low, high)
    assert 0 < ticks[0] <= low * (1 + 1e-9) and high * (1 - 1e-9) <= ticks[-1]
    assert 2 <= len(ticks) <= 10


def test_a_log_axis_shows_a_tick_on_either_side_of_its_data():
    axes = experiment_figure(results(plot="final", axes="log"), "calm").axes[0]
    low, high = axes.get_ylim()
    visible = [tick for tick in axes.get_yticks() if low <= tick <= high]
    assert 100 < min(visible) <= 290 and 800 <= max(visible) <= 1000
