"""Play LinUCB's whole run in compiled stretches, between the policy's own checks of the box."""

import math

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.compiling import helper, kernel
from netbandit.policies.linucb import LinUCB
from netbandit.simulation.curve import Curve
from netbandit.simulation.environment import Environment
from netbandit.simulation.linucb_replays import replay_while_empty
from netbandit.simulation.play import PIECE_ROUNDS, play_rounds
from netbandit.solvers.box import Nearest
from netbandit.solvers.ellipsoid import absorb, dot, multiply_into, radius_at
from netbandit.solvers.flip_search import PENDING_UPDATES, climb, weighted_column

_ROUNDS_BETWEEN_REFRESHES = 512  # of V^-1 a, whose updates gather rounding error
_CACHE_LINE = 8  # numbers in a line of the processor's cache


def play(
    policy: LinUCB, environment: Environment, horizon: int, learns_last_batch: bool = False
) -> Floats:
    """Return cumulative regret. The baseline learns from every round in any case."""
    if policy.options.solver != "search" or not environment.draws_sums or environment.cost:
        return play_rounds(policy, environment, horizon)
    curve = Curve(horizon)
    theta = environment.theta
    if policy.has_box:
        policy.log.reserve(horizon)
    while policy.played < horizon:
        rounds = min(PIECE_ROUNDS, horizon - policy.played)
        noise = environment.rng.standard_normal(rounds)
        noise *= environment.summed_noise * environment.noise_scale
        uniforms = policy.rng.random(rounds if policy.has_box else 0)
        while len(noise):
            nearest = policy.nearest_in_box()
            if nearest.squared_distance > policy.radius**2:
                rewards = replay_while_empty(policy, theta, noise, uniforms)
            else:
                rewards = _search_stretch(policy, theta, noise, nearest)
            curve.extend_by_round(environment.best_reward - rewards)
            noise = noise[len(rewards) :]
            uniforms = uniforms[len(rewards) :]
    return curve.values


def _search_stretch(policy: LinUCB, theta: Floats, noise: Floats, nearest: Nearest) -> Floats:
    """Play until the box may be empty, and return the rewards. It must meet the ellipsoid now."""
    size = policy.size
    rewards = np.empty(len(noise))
    inverse, estimate, action = map(_aligned, (policy.inverse, policy.estimate, policy.previous))
    count, policy.log_determinant = _search_while_feasible(
        inverse,
        estimate,
        action,
        policy.played,
        policy.log_determinant,
        policy.radius_constants,
        _aligned(theta),
        noise,
        rewards,
        policy.bound,
        _aligned(nearest.point),
        nearest.squared_distance,
        policy.log.actions[policy.log.distinct :],
        _aligned(np.zeros((PENDING_UPDATES, size))),
        _aligned(np.zeros((3, size))),
    )
    policy.inverse[:] = inverse[:, :size]
    policy.estimate[:] = estimate[:size]
    policy.previous[:] = action[:size]
    if policy.has_box:
        policy.log.count_written(policy.played, count)
    policy.played += count
    return rewards[:count]


def _aligned(values: Floats) -> Floats:
    """Return a padded copy whose rows fill whole cache lines, which makes a pass a third quicker.

    The added people have zeros everywhere, so flipping one never helps.
    """
    *rows, size = values.shape
    shape = (*rows, size + -size % _CACHE_LINE)
    buffer = np.zeros(math.prod(shape) + _CACHE_LINE)
    first = -buffer.ctypes.data // buffer.itemsize % _CACHE_LINE
    copy = buffer[first : first - _CACHE_LINE].reshape(shape)
    copy[..., :size] = values
    return copy


@kernel
def _search_while_feasible(
    inverse: Floats,
    estimate: Floats,
    action: Floats,
    played: int,
    log_determinant: float,
    radius_constants: Floats,
    theta: Floats,
    noise: Floats,
    rewards: Floats,
    bound: float,
    witness: Floats,
    squared_distance: float,
    log: Integers,
    pending: Floats,
    scratch: Floats,
) -> tuple[int, float]:
    """Play for as long as `witness`, a point of the box, stays in the ellipsoid.

    Its squared distance from h is its sum of squared errors less that of h, so a round changes
    it by two squares. An empty `log` means that there is no box. Updates of V^-1 wait in
    `pending` and are applied together, since each pass over it misses the cache. It returns the
    number of rounds played, and the new log determinant.
    """
    size = len(inverse)
    rounds = 0
    pending_count = 0
    direction = scratch[0]
    diagonal = scratch[1]
    update = scratch[2]
    while rounds < len(noise):
        radius = radius_at(played + rounds + 1, size, log_determinant, radius_constants)
        if len(log) and rounds and squared_distance > radius * radius:
            if not _is_in_box(estimate, bound):
                break
            for j in range(size):
                witness[j] = estimate[j]
            squared_distance = 0.0
        if rounds % _ROUNDS_BETWEEN_REFRESHES == 0:
            _apply_pending(pending, inverse)
            pending_count = 0
            multiply_into(inverse, action, direction)
            for j in range(size):
                diagonal[j] = inverse[j, j]
        flips = climb(inverse, pending, diagonal, estimate, radius, action, direction)
        rewards[rounds] = dot(theta, action)
        outcome = rewards[rounds] + noise[rounds]
        if len(log):
            squared_distance += _distance_change(outcome, action, estimate, direction, witness)
            for j in range(size):
                log[rounds, j] = action[j]
        log_determinant += absorb(estimate, action, direction, outcome, update)
        for j in range(len(action)):
            diagonal[j] -= update[j] * update[j]
        rounds += 1
        if pending_count and not flips:  # the same action gives a parallel update, so the two merge
            scale = np.sqrt(
                1 + (dot(update, action) / dot(pending[pending_count - 1], action)) ** 2
            )
            for j in range(len(action)):
                pending[pending_count - 1, j] *= scale
            continue
        if pending_count == PENDING_UPDATES:
            _apply_pending(pending, inverse)
            pending_count = 0
        for j in range(len(action)):
            pending[pending_count, j] = update[j]
        pending_count += 1
    _apply_pending(pending, inverse)
    return rounds, log_determinant


@helper
def _distance_change(
    outcome: float, action: Floats, estimate: Floats, direction: Floats, witness: Floats
) -> float:
    """Return what one round adds to the witness's squared distance from the estimate."""
    error_of_estimate = (outcome - dot(action, estimate)) ** 2 / (1 + dot(action, direction))
    return (outcome - dot(action, witness)) ** 2 - error_of_estimate


@helper
def _is_in_box(point: Floats, bound: float) -> bool:
    largest = 0.0
    for j in range(len(point)):
        largest = max(largest, abs(point[j]))
    return largest <= bound


@helper
def _apply_pending(pending: Floats, inverse: Floats) -> None:
    """Subtract the outer products of the pending updates from V^-1, and clear them."""
    for i in range(len(inverse)):
        weights = (pending[0, i], pending[1, i], pending[2, i], pending[3, i])
        for j in range(pending.shape[1]):
            inverse[i, j] -= weighted_column(pending, weights, j)
    pending[:] = 0.0
