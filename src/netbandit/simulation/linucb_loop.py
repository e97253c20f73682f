"""LinUCB's whole run in compiled stretches around the policy's own steps."""

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.compiling import helper, kernel
from netbandit.policies.linucb import LinUCB
from netbandit.simulation.curve import Curve
from netbandit.simulation.environment import Environment
from netbandit.simulation.linucb_replays import replay_while_empty
from netbandit.simulation.play import PIECE_ROUNDS, play_rounds
from netbandit.solvers.ellipsoid import absorb, dot, multiply_into, radius_at
from netbandit.solvers.flip_search import climb

_HELD = 8  # updates of V^-1 that are applied together, since each pass over it misses the cache
_ROUNDS_BETWEEN_REFRESHES = 512  # of V^-1 a, whose updates gather rounding error
_STRIP = 256  # columns of V^-1 at a time, so that their part of the updates stays in the cache


def play(policy: LinUCB, environment: Environment, horizon: int) -> Floats:
    if policy.options.solver != "search" or not environment.is_plain or environment.cost:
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
                rewards = np.empty(len(noise))
                count, policy.log_determinant = _search_while_feasible(
                    policy.inverse,
                    policy.estimate,
                    policy.previous,
                    policy.played,
                    policy.log_determinant,
                    policy.radius_constants,
                    theta,
                    noise,
                    rewards,
                    policy.bound,
                    nearest.point.copy(),
                    nearest.squared_distance,
                    policy.log.actions[policy.log.distinct :],
                )
                if policy.has_box:
                    policy.log.count_written(policy.played, count)
                policy.played += count
                rewards = rewards[:count]
            curve.extend_by_round(environment.best_reward - rewards)
            noise, uniforms = noise[len(rewards) :], uniforms[len(rewards) :]
    return curve.values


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
) -> tuple[int, float]:
    """Play for as long as `witness`, a point of the box, stays in the ellipsoid.

    Its squared distance from h is its sum of squared errors less that of h, so a round changes
    it by two squares. An empty `log` means that there is no box.
    """
    size, rounds, count = len(action), 0, 0
    direction, diagonal, values = np.empty(size), np.empty(size), np.empty(size)
    held, update = np.zeros((_HELD, size)), np.empty(size)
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
        flips = climb(inverse, held, count, diagonal, estimate, radius, action, direction, values)
        rewards[rounds] = dot(theta, action)
        outcome = rewards[rounds] + noise[rounds]
        if len(log):
            own_error = (outcome - dot(action, estimate)) ** 2 / (1 + dot(action, direction))
            squared_distance += (outcome - dot(action, witness)) ** 2 - own_error
            for j in range(size):
                log[rounds, j] = action[j]
        log_determinant += absorb(estimate, action, direction, outcome, update)
        for j in range(size):
            diagonal[j] -= update[j] * update[j]
        rounds += 1
        if count and not flips:  # the same action gives a parallel update, so the two merge
            scale = np.sqrt(1 + (dot(update, action) / dot(held[count - 1], action)) ** 2)
            for j in range(size):
                held[count - 1, j] *= scale
            continue
        if count == _HELD:
            _release(held, inverse)
            count = 0
        for j in range(size):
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
    size = len(inverse)
    for first in range(0, size, _STRIP):
        for i in range(size):
            for j in range(np.uint64(first), np.uint64(min(first + _STRIP, size))):
                total = 0.0
                for k in range(_HELD):
                    total += held[k, i] * held[k, j]
                inverse[i, j] -= total
    held[:] = 0.0
