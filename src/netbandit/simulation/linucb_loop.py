"""LinUCB's whole run in compiled stretches around the policy's own steps."""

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
from netbandit.solvers.flip_search import HELD, climb

_ROUNDS_BETWEEN_REFRESHES = 512  # of V^-1 a, whose updates gather rounding error
_LINE = 8  # numbers in a line of the processor's cache


def play(
    policy: LinUCB, environment: Environment, horizon: int, teach_last: bool = False
) -> Floats:
    """Return cumulative regret. The baseline learns from every round, whatever `teach_last` is."""
    if policy.options.solver != "search" or not environment.draws_sums or environment.cost:
        return play_rounds(policy, environment, horizon)
    curve, theta = Curve(horizon), environment.theta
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
                rewards = _search(policy, theta, noise, nearest)
            curve.extend_by_round(environment.best_reward - rewards)
            noise, uniforms = noise[len(rewards) :], uniforms[len(rewards) :]
    return curve.values


def _search(policy: LinUCB, theta: Floats, noise: Floats, nearest: Nearest) -> Floats:
    """The rewards of at least one round: the box must be known to meet the ellipsoid now."""
    size, rewards = policy.size, np.empty(len(noise))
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
        _aligned(np.zeros((HELD, size))),
        _aligned(np.zeros((3, size))),
    )
    policy.inverse[:] = inverse[:, :size]
    policy.estimate[:], policy.previous[:] = estimate[:size], action[:size]
    if policy.has_box:
        policy.log.count_written(policy.played, count)
    policy.played += count
    return rewards[:count]


def _aligned(values: Floats) -> Floats:
    """A copy whose rows fill whole lines of the cache, which makes a pass a third quicker.

    The added people have zeros everywhere, so flipping one never helps.
    """
    *rows, size = values.shape
    shape = (*rows, size + -size % _LINE)
    room = np.zeros(math.prod(shape) + _LINE)
    first = -room.ctypes.data // room.itemsize % _LINE
    copy = room[first : first - _LINE].reshape(shape)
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
    held: Floats,
    scratch: Floats,
) -> tuple[int, float]:
    """Play for as long as `witness`, a point of the box, stays in the ellipsoid.

    Its squared distance from h is its sum of squared errors less that of h, so a round changes
    it by two squares. An empty `log` means that there is no box. Updates of V^-1 are `held`
    and applied together, since each pass over it misses the cache.
    """
    size, rounds, count = len(inverse), 0, 0
    direction, diagonal, update = scratch[0], scratch[1], scratch[2]
    while rounds < len(noise):
        radius = radius_at(played + rounds + 1, size, log_determinant, radius_constants)
        if len(log) and rounds and squared_distance > radius * radius:
            if not _inside(estimate, bound):
                break
            for j in range(size):
                witness[j] = estimate[j]
            squared_distance = 0.0
        if rounds % _ROUNDS_BETWEEN_REFRESHES == 0:
            _release(held, inverse)
            count = 0
            multiply_into(inverse, action, direction)
            for j in range(size):
                diagonal[j] = inverse[j, j]
        flips = climb(inverse, held, diagonal, estimate, radius, action, direction)
        rewards[rounds] = dot(theta, action)
        outcome = rewards[rounds] + noise[rounds]
        if len(log):
            own_error = (outcome - dot(action, estimate)) ** 2 / (1 + dot(action, direction))
            squared_distance += (outcome - dot(action, witness)) ** 2 - own_error
            for j in range(size):
                log[rounds, j] = action[j]
        log_determinant += absorb(estimate, action, direction, outcome, update)
        for j in range(len(action)):
            diagonal[j] -= update[j] * update[j]
        rounds += 1
        if count and not flips:  # the same action gives a parallel update, so the two merge
            scale = np.sqrt(1 + (dot(update, action) / dot(held[count - 1], action)) ** 2)
            for j in range(len(action)):
                held[count - 1, j] *= scale
            continue
        if count == HELD:
            _release(held, inverse)
            count = 0
        for j in range(len(action)):
            held[count, j] = update[j]
        count += 1
    _release(held, inverse)
    return rounds, log_determinant


@helper
def _inside(point: Floats, bound: float) -> bool:
    largest = 0.0
    for j in range(len(point)):
        largest = max(largest, abs(point[j]))
    return largest <= bound


@helper
def _release(held: Floats, inverse: Floats) -> None:
    for i in range(len(inverse)):
        a, b, c, d = held[0, i], held[1, i], held[2, i], held[3, i]
        for j in range(held.shape[1]):
            inverse[i, j] -= a * held[0, j] + b * held[1, j] + c * held[2, j] + d * held[3, j]
    held[:] = 0.0
