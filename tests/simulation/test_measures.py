"""Estimates, the measures that are taken of them, and running times."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.linear_model import Lasso

import netbandit
from netbandit import InputError
from netbandit.policies.batched import Batch, BatchedPolicy
from netbandit.policies.registry import POLICIES
from netbandit.simulation import timing
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import play, start
from netbandit.simulation.environment import Environment
from netbandit.simulation.play import play_batches, play_rounds
from tests.support import experiment, informed, standard_errors_apart

BOTH = ["estimation_error", "simple_regret"]
POINT = {"size": 8, "sparsity": 2, "signal": 0.5, "horizon": 510}


def case_of(policy, measures=BOTH, **keywords):
    return replace(prepare_simulation(policy, **POINT | keywords).case, measures=measures)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "point", [{}, {"horizon": 700}, {"noise_scale": 0.5}, {"missing_links": 0.2}, {"world": "late"}]
)
def test_a_measure_or_a_timing_changes_no_regret(policy, point):
    case = case_of(policy, **point)
    asked, plain = play(replace(case, timed=True), 0), play(replace(case, measures=[]), 0)
    np.testing.assert_array_equal(asked.curve, plain.curve)
    assert np.isnan(asked.measures["estimation_error"]) == (policy == "uniform")


@pytest.mark.parametrize("noise_scale", [1, 0.5])
def test_a_last_batch_of_several_pieces_is_taught_only_once_it_is_played(noise_scale, monkeypatch):
    monkeypatch.setattr("netbandit.simulation.play.PIECE_ROUNDS", 7)
    case = case_of("thompson-plain", noise_scale=noise_scale, batch_share=1.0, signal=0.05)
    plain = play(replace(case, measures=[]), 0)
    np.testing.assert_array_equal(play(case, 0).curve, plain.curve)


@pytest.mark.parametrize("policy", sorted(set(POLICIES) - {"uniform"}))
def test_each_estimate_is_of_theta_itself(policy):
    options = {
        "netc": {"penalty": 1e-3, "exploration_rounds": 2000},
        "nse": {"smallest_batch": 1024},
        "etc-fourier": {"exploration_rounds": 2000},
    }
    effects, actions, outcomes = experiment(2046, size=8)
    given = {"horizon": 9999, "theta_norm": 1} | options.get(policy, {})
    theta, made = effects.sum(axis=0), informed(policy, effects, actions, outcomes, **given)
    assert np.linalg.norm(made.theta_estimate() - theta) < 0.35 * np.linalg.norm(theta)


@pytest.mark.parametrize("noise_scale", [1, 2])
def test_a_policy_that_learns_at_once_is_taught_a_last_batch_that_is_cut_short(noise_scale):
    case = case_of("thompson-plain", batch_share=8, noise_scale=noise_scale)
    made, environment = start(case, 0)
    play_batches(made, environment, 120, learns_last_batch=True)
    assert set(made.moments.counts) == {120}


@pytest.mark.parametrize(
    ("policy", "keywords"),
    [
        ("nse-fs", {"horizon": 254}),  # ends with a whole batch
        ("nse-fs", {"horizon": 254, "noise_scale": 2}),
        ("nse-fs", {"horizon": 250}),
        ("etc-ridge", {"horizon": 60, "exploration_rounds": 60}),
    ],
)
def test_the_simulated_policy_knows_what_it_would_after_real_rounds(policy, keywords):
    def log_error(seed, in_batches):
        made, environment = start(case, seed)
        if in_batches:
            play_batches(made, environment, keywords["horizon"], learns_last_batch=True)
        else:
            play_rounds(made, environment, keywords["horizon"])
        return np.log(np.mean((made.theta_estimate() - environment.theta) ** 2))

    case = case_of(policy, **keywords)
    fast, plain = ([log_error(seed, way) for seed in range(25)] for way in (True, False))
    assert standard_errors_apart(fast, plain) < 3


def test_netcs_estimate_is_the_whole_lasso():
    _, actions, outcomes = experiment(40, size=60)
    policy = netbandit.make_policy("netc", size=60, exploration_rounds=40, penalty=0.1)
    assert policy.theta_estimate() is None
    policy.update(actions, outcomes)
    lasso = Lasso(0.1, fit_intercept=False, tol=1e-10, max_iter=100_000).fit(actions, outcomes)
    assert policy.theta_estimate() == pytest.approx(lasso.coef_.sum(axis=0), abs=1e-3)


class Guess(BatchedPolicy):
    knows = ("budget",)

    def plan(self):
        return Batch(10, np.zeros(self.size))

    def learn(self, moments):
        pass

    def theta_estimate(self):
        return [3, 0.2, -1]


@pytest.mark.parametrize(
    ("keywords", "regret"),
    # Treating gains 2, 4 and 6. The guess treats the first two, or the first alone.
    [({}, 6), ({"budget": 1}, 6 - 2), ({"cost": 1}, 3 + 5)],
)
def test_the_built_in_measures_follow_their_formulas(keywords, regret):
    prepared = prepare_simulation(Guess, effects=np.diag([1.0, 2, 3]), horizon=5, **keywords)
    measures = play(replace(prepared.case, measures=BOTH), 0, prepared.matrix).measures
    assert measures["simple_regret"] == pytest.approx(regret)
    assert measures["estimation_error"] == pytest.approx(np.sqrt((4 + 1.8**2 + 16) / 3))


@pytest.fixture
def measure(tmp_path):
    def write(body):
        Path(tmp_path, "m.py").write_text(f"import numpy\ndef mine(policy, effects):\n    {body}")
        return f"{tmp_path}/m.py:mine"

    return write


@pytest.mark.parametrize("world", ["paper", "incomes"])
def test_a_users_measure_gets_a_copy_of_the_true_effects(measure, world):
    body = "error = effects.sum(0) - policy.theta_estimate(); effects.data[:] = 0; "
    own = measure(body + "return numpy.sqrt(numpy.mean(error**2))")
    measures = play(case_of("etc-ridge", [own, *BOTH], world=world), 0).measures
    assert measures["mine"] == pytest.approx(measures["estimation_error"])


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("pass", "m.py:mine: must give one finite number, or NaN .* not None"),
        ("return effects.sum(0)", "not a ndarray"),
        ("return numpy.inf", "not inf"),
        ("return policy.links", "m.py, line 3: AttributeError"),
    ],
)
def test_a_measures_slip_gets_one_message(measure, body, cause):
    with pytest.raises(InputError, match=cause):
        play(case_of("nse", [measure(body)]), 0)


@pytest.mark.parametrize("noise_scale", [1, 0.99])
def test_a_timing_counts_the_policys_work_on_every_real_round_and_no_more(noise_scale, monkeypatch):
    """The clock here advances by one for each round observed, and by 1,000 for each one drawn."""
    ticks = []

    def ticking(method, weight):
        def counted(self, actions, *more):
            ticks.append(weight * len(actions))
            return method(self, actions, *more)

        return counted

    monkeypatch.setattr(timing, "working_seconds", lambda: sum(ticks))
    for kind, name, weight in [(BatchedPolicy, "observe", 1), (Environment, "outcomes", 1000)]:
        monkeypatch.setattr(kind, name, ticking(getattr(kind, name), weight))
    case = replace(case_of("nse-fs", [], noise_scale=noise_scale), timed=True)
    assert play(case, 0).seconds == POINT["horizon"]
