"""The loops that play a policy for a whole horizon."""

import numpy as np

from netbandit.arrays import Floats, Words
from netbandit.basics import boundary
from netbandit.estimation.bits import pack
from netbandit.estimation.condensed import CondensedRounds
from netbandit.estimation.moments import Moments
from netbandit.estimation.row_moments import RowMoments
from netbandit.policies.base import Policy
from netbandit.policies.batched import Batch, BatchedPolicy
from netbandit.simulation.curve import Curve
from netbandit.simulation.draw_moments import draw_condensed, draw_moments
from netbandit.simulation.draw_row_moments import draw_row_moments
from netbandit.simulation.environment import Environment
from netbandit.simulation.packed_actions import draw_treated, regret_until

# Long batches are played in pieces, so that memory does not grow with the horizon.
PIECE_ROUNDS = 8192
_PIECE_CELLS = 2**23
_LONG_HORIZON = 200_000  # past it, actions that are drawn as bits come in longer pieces
_SKIPPED_IN_BATCHES = ("propose", "update", "observe", "new_fit")


def play(policy: Policy, environment: Environment, horizon: int) -> Floats:
    """Cumulative regret at `grid_rounds(horizon)`."""
    if isinstance(policy, BatchedPolicy) and not any(
        boundary.is_users(policy, method) for method in _SKIPPED_IN_BATCHES
    ):
        return play_batches(policy, environment, horizon)
    return play_rounds(policy, environment, horizon)


def play_rounds(policy: Policy, environment: Environment, horizon: int) -> Floats:
    """As a live experiment would: propose, observe, update."""
    curve, noise_scale = Curve(horizon), environment.summed_noise / np.sqrt(environment.size)
    for start in range(0, horizon, PIECE_ROUNDS):
        regrets = np.empty(min(PIECE_ROUNDS, horizon - start))
        for index in range(len(regrets)):
            action = boundary.proposal(policy, environment.size, environment.budget)
            regrets[index] = environment.regrets(action)[0]
            policy.update(action, environment.outcomes(action, noise_scale, start + index))
        curve.extend_by_round(regrets)
    return curve.values


def play_batches(policy: BatchedPolicy, environment: Environment, horizon: int) -> Floats:
    curve = Curve(horizon)
    wrong_layout = policy.layout is not None and environment.reported_support is not None
    other_noise = not environment.is_plain or environment.noise_scale != 1
    needs_outcomes = policy.needs_outcomes or other_noise or wrong_layout
    # A world that may remember its actions is shown them all.
    remembers = environment.linear is None or environment.linear.delayed is not None
    played = 0
    while played < horizon:
        batch = policy.batch
        boundary.require_count(policy, played)
        # What the last batch teaches is never used.
        learns = batch.learns and policy.played + policy.rounds_left < horizon
        in_bits = not (batch.continuous or remembers or (learns and needs_outcomes))
        independent = in_bits and environment.budget is None and type(batch) is Batch
        independent &= batch.budget is None
        piece = max(64, _PIECE_CELLS // environment.size)
        if not independent or horizon <= _LONG_HORIZON:
            piece = min(piece, PIECE_ROUNDS)
        rounds = min(policy.rounds_left, horizon - policy.played, piece)
        played += rounds
        if independent:
            treated = draw_treated(batch.treat_probability, rounds, policy.rng)
            stops = curve.stops_within(rounds)
            curve.extend(stops, regret_until(treated, environment.linear_gains, stops))
        else:
            actions = boundary.playable(
                policy, "plan", batch.draw(rounds, policy.rng), environment.budget
            )
            curve.extend_by_round(environment.regrets(actions))
            if not in_bits:
                policy.observe(actions, environment.outcomes(actions, played=played - rounds))
                continue
            treated = pack(np.ascontiguousarray(actions.T > 0))
        policy.advance(rounds, _moments(policy, environment, treated, rounds) if learns else None)
    return curve.values


def _moments(
    policy: BatchedPolicy, environment: Environment, treated: Words, rounds: int
) -> Moments | RowMoments | CondensedRounds:
    effects, rng = environment.effects, environment.rng
    if policy.takes_condensed:
        return draw_condensed(effects, treated, rounds, rng)
    if policy.layout is None:
        return draw_moments(effects, treated, rounds, rng)
    return draw_row_moments(policy.layout, effects.data, treated, rounds, rng)
