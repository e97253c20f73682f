"""What holds of every way to a fit: nothing is written into, and one history serves all."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netbandit.posterior.design import Design
from netbandit.posterior.fitting import fit
from netbandit.posterior.model import Model
from netbandit.posterior.model_selection import select_model
from netbandit.posterior.panel import Panel, PanelRecorder
from tests.support import experiment


def first_rounds(panel, count):
    return Panel(panel.support, panel.actions[:count], panel.outcomes[:count], panel.times[:count])


def messy_panel(rounds=80):
    """It has shocks, typos, missing outcomes and a skipped round."""
    effects, actions, outcomes = experiment(rounds)
    rng = np.random.default_rng(1)
    outcomes += rng.normal(10, 3, (rounds, 1))
    outcomes[rng.random(outcomes.shape) < 0.01] *= 10
    outcomes[rng.random(outcomes.shape) < 0.1] = outcomes[5] = np.nan
    return Panel(effects, actions.astype(np.int8), outcomes, np.delete(np.arange(rounds + 1), 9))


def contents(fit):
    regression = fit.regression
    tables = [fit.panel.outcomes, fit.sample.origins, fit.sample.used, fit.residuals()]
    parts = [fit.posterior, fit.round_effects, fit.allowances, fit.schedule, regression.moments]
    return pickle.dumps([tables, parts])


@pytest.mark.parametrize("before", [30, 70, 79], ids=["restart", "revisit", "follow"])
@pytest.mark.parametrize("model", [Model(), Model(carry_over=1, groups=(0, 1) * 10)])
def test_the_fit_that_another_starts_from_stays_as_it_was(model, before):
    panel = messy_panel()
    start = fit(first_rounds(panel, before), model)
    stored = contents(start)
    warm = fit(panel, model, start).posterior.theta
    select_model(panel, model, start)
    assert contents(start) == stored
    cold = fit(panel, model).posterior.theta
    assert (np.abs(warm.mean - cold.mean) < 0.6 * cold.sd).all()


def test_a_start_with_another_model_changes_nothing():
    panel, model = messy_panel(), Model(first_round=20)
    other = fit(panel, replace(model, first_round=0))
    assert contents(fit(panel, model, other)) == contents(fit(panel, model))


def test_a_plain_fit_holds_no_copy_of_the_history():
    panel = messy_panel()
    design = fit(panel, Model()).sample.design
    assert np.shares_memory(design.outcomes, panel.outcomes)
    assert np.shares_memory(design.treatments, panel.actions)


@given(cuts=st.sets(st.integers(4, 19)), lags=st.integers(0, 3), rho=st.sampled_from([0.0, 0.5]))
def test_rounds_that_come_in_pieces_give_the_design_of_the_whole(cuts, lags, rho):
    panel = messy_panel(20)
    design, pieces = Design.empty(panel, Model(lags, first_round=3), rho), []
    for count in [*sorted(cuts), 20]:
        design, new = design.extended(first_rounds(panel, count))
        pieces.append(new)
    treatments, outcomes = map(np.concatenate, zip(*pieces, strict=True))
    np.testing.assert_array_equal(treatments, design.treatments)
    np.testing.assert_array_equal(outcomes, design.outcomes)
    np.testing.assert_allclose(design.treatment_sums, treatments.sum(axis=0))
    np.testing.assert_allclose(
        outcomes[-1], panel.outcomes[-1] - (rho and rho * panel.outcomes[-2])
    )


def test_a_recorded_panel_keeps_its_rounds_when_more_are_added():
    _, actions, outcomes = experiment(12)
    recorder, panels = PanelRecorder(20, None), []
    for t in range(12):
        recorder.add(actions[[t]], outcomes[[t]])
        panels.append(recorder.panel)
    recorder.set_latest_steps(np.array([3, 1]))
    assert recorder.panel.times[-4:].tolist() == [8, 9, 12, 13]
    for count, panel in enumerate(panels, 1):
        np.testing.assert_array_equal(panel.outcomes, outcomes[:count])
        assert panel.times.tolist() == list(range(count))
