"""These loops play a policy for a whole horizon."""

import numpy as np

from netbandit.arrays import Floats, Words
from netbandit.basics import boundary
from netbandit.estimation.bits import pack, unpack
from netbandit.estimation.condensed import CondensedRounds
from netbandit.estimation.moments import Moments
from netbandit.estimation.row_moments import RowMoments
from netbandit.policies.base import Policy
from netbandit.policies.batched import Batch, BatchedPolicy, rewrites_single_rounds
from netbandit.simulation.curve import Curve
from netbandit.simulation.draw_moments import draw_condensed, draw_moments
from netbandit.simulation.draw_row_moments import draw_row_moments
from netbandit.simulation.environment import Environment
from netbandit.simulation.packed_actions import draw_treated, regret_until

# Long batches are played in pieces, so that memory does not grow with the horizon.
PIECE_ROUNDS = 8192
_PIECE_CELLS = 2**23
_LONG_HORIZON = 200_000  # past it, actions that are drawn as bits come in longer pieces


def play(
    policy: Policy, environment: Environment, horizon: int, learns_last_batch: bool = False
) -> Floats:
    """Return cumulative regret at `grid_rounds(horizon)`.

    The last batch can change no action, so the policy is not shown it. With `learns_last_batch`,
    the policy ends up knowing what it would after real rounds, and its regret is the same.
    """
    if batched := played_in_batches(policy):
        return play_batches(batched, environment, horizon, learns_last_batch)
    return play_rounds(policy, environment, horizon)


def played_in_batches(policy: Policy) -> BatchedPolicy | None:
    """Return the policy if the simulator may play it in batches, and else None."""
    if isinstance(policy, BatchedPolicy) and not rewrites_single_rounds(policy):
        return policy
    return None


def longest_piece(size: int) -> int:
    """Return the most rounds that are played at once with this many people."""
    return max(64, _PIECE_CELLS // size)


def play_rounds(policy: Policy, environment: Environment, horizon: int) -> Floats:
    """Play round by round, as a live programme would, and return cumulative regret."""
    curve = Curve(horizon)
    noise_scale = environment.summed_noise / np.sqrt(environment.size)
    for start in range(0, horizon, PIECE_ROUNDS):
        regrets = np.empty(min(PIECE_ROUNDS, horizon - start))
        for index in range(len(regrets)):
            action = boundary.checked_proposal(policy, environment.size, environment.budget)
            regrets[index] = environment.regrets(action)[0]
            policy.update(action, environment.outcomes(action, noise_scale, start + index))
        curve.extend_by_round(regrets)
    return curve.values


def play_batches(
    policy: BatchedPolicy, environment: Environment, horizon: int, learns_last_batch: bool = False
) -> Floats:
    """Play batch by batch, and return cumulative regret.

    For each piece of a batch, it draws the actions, counts their regret and tells the policy.
    """
    curve = Curve(horizon)
    played = 0
    unshown: list[tuple[Words, int]] = []  # pieces of the last batch, with their rounds
    while played < horizon:
        batch = policy.batch
        if not unshown:
            boundary.require_round_count(policy, played)
        rounds = min(policy.rounds_left, horizon - played, longest_piece(environment.size))
        batch_end = policy.played + policy.rounds_left
        learns = batch.learns and batch_end < horizon
        learns_at_the_end = batch.learns and (batch_end == horizon or policy.learns_at_once)
        needs_outcomes = _needs_outcomes(policy, environment, learns)
        in_bits = not needs_outcomes and _is_independent(batch, environment)
        if not in_bits or horizon <= _LONG_HORIZON:
            rounds = min(rounds, PIECE_ROUNDS)

        if needs_outcomes:
            actions = _play_actions(policy, environment, curve, rounds)
            policy.observe(actions, environment.outcomes(actions, played=played))
        else:
            play_piece = _play_bits if in_bits else _play_and_pack
            treated = play_piece(policy, environment, curve, rounds)
            if learns:
                policy.advance(rounds, _draw_sums(policy, environment, treated, rounds))
            elif learns_last_batch and learns_at_the_end:
                unshown.append((treated, rounds))  # learning now could change the next piece
            else:
                policy.advance(rounds, None)
        played += rounds
    if unshown:
        _show_last_batch(policy, environment, unshown)
    return curve.values


def _show_last_batch(
    policy: BatchedPolicy, environment: Environment, pieces: list[tuple[Words, int]]
) -> None:
    """Show the policy the outcomes of a last batch that it has already played."""
    needs_outcomes = _needs_outcomes(policy, environment, learns=True)
    for treated, rounds in pieces:
        if needs_outcomes:
            actions = np.where(unpack(treated, rounds).T, 1.0, -1.0).copy()
            policy.observe(actions, environment.outcomes(actions, played=policy.played))
        else:
            policy.advance(rounds, _draw_sums(policy, environment, treated, rounds))
    policy.end_batch()


def _needs_outcomes(policy: BatchedPolicy, environment: Environment, learns: bool) -> bool:
    """Tell whether this batch's single outcomes must be formed."""
    world_remembers = environment.linear is None or environment.linear.delayed is not None
    if world_remembers or policy.batch.continuous:
        return True
    return learns and not environment.draws_sums


def _is_independent(batch: Batch, environment: Environment) -> bool:
    """Tell whether each person's treatment is a coin of their own."""
    return type(batch) is Batch and batch.budget is None and environment.budget is None


def _play_bits(policy: BatchedPolicy, environment: Environment, curve: Curve, rounds: int) -> Words:
    """Draw a piece's actions as bits, add their regret to the curve, and return them."""
    treated = draw_treated(policy.batch.treat_probability, rounds, policy.rng)
    stops = curve.stops_within(rounds)
    curve.extend(stops, regret_until(treated, environment.linear_gains, stops))
    return treated


def _play_actions(
    policy: BatchedPolicy, environment: Environment, curve: Curve, rounds: int
) -> Floats:
    """Draw a piece's actions as numbers, add their regret to the curve, and return them."""
    drawn = policy.batch.draw(rounds, policy.rng)
    actions = boundary.checked_actions(policy, "plan", drawn, environment.budget)
    curve.extend_by_round(environment.regrets(actions))
    return actions


def _play_and_pack(
    policy: BatchedPolicy, environment: Environment, curve: Curve, rounds: int
) -> Words:
    """Do as `_play_actions` does, but return the actions as bits."""
    actions = _play_actions(policy, environment, curve, rounds)
    return pack(np.ascontiguousarray(actions.T > 0))


def _draw_sums(
    policy: BatchedPolicy, environment: Environment, treated: Words, rounds: int
) -> Moments | RowMoments | CondensedRounds:
    """Draw the sums of these rounds, in the form that the policy learns from."""
    effects = environment.effects
    rng = environment.rng
    noise_sd = environment.noise_scale
    if policy.takes_condensed:
        return draw_condensed(effects, treated, rounds, rng, noise_sd)
    if policy.layout is None:
        return draw_moments(effects, treated, rounds, rng, noise_sd)
    return draw_row_moments(policy.layout, effects.data, treated, rounds, rng, noise_sd)
