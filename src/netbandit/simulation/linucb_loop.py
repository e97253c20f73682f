"""LinUCB's whole run as one compiled loop around the policy's own steps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.policies.linucb import LinUCB
from netbandit.simulation.curve import Curve
from netbandit.simulation.environment import Environment
from netbandit.simulation.play import PIECE_ROUNDS, play_rounds
from netbandit.solvers.ellipsoid import absorb, dot, multiply_into, radius_at
from netbandit.solvers.flip_search import NOBODY, best_flip

_HELD = 8  # updates of V^-1 that are applied together, since each pass over it misses the cache
_ROUNDS_BETWEEN_REFRESHES = 32 * _HELD  # of V^-1 a, whose updates gather rounding error


def play(policy: LinUCB, environment: Environment, horizon: int) -> Floats:
    noise_scale = environment.summed_noise / np.sqrt(environment.size)
    if policy.options.solver != "search" or environment.heavy_tails:
        return play_rounds(policy, environment, horizon, noise_scale)
    curve = Curve(horizon)
    while policy.played < horizon:
        rounds = min(PIECE_ROUNDS, horizon - policy.played)
        noise = environment.summed_noise * environment.rng.standard_normal(rounds)
        rewards, policy.log_determinant = _play_piece(
            policy.inverse, policy.estimate, policy.previous, policy.played,
            policy.log_determinant, policy.radius_constants, environment.theta, noise,
        )  # fmt: skip
        policy.played += rounds
        curve.extend_by_round(environment.best_reward - rewards)
    return curve.values


@kernel
def _play_piece(
    inverse: Floats, estimate: Floats, action: Floats, played: int, log_determinant: float,
    radius_constants: Floats, theta: Floats, noise: Floats,
) -> tuple[Floats, float]:  # fmt: skip
    size = len(action)
    direction, diagonal, values = np.empty(size), np.empty(size), np.empty(size)
    rewards, held = np.empty(len(noise)), np.zeros((_HELD, size))
    for index in range(len(noise)):
        if index % _ROUNDS_BETWEEN_REFRESHES == 0:
            multiply_into(inverse, action, direction)
            for j in range(size):
                diagonal[j] = inverse[j, j]
        count = index % _HELD
        radius = radius_at(played + index + 1, size, log_determinant, radius_constants)
        width = dot(action, direction)
        while True:
            chosen = best_flip(diagonal, estimate, radius, action, direction, width, values)
            if chosen == NOBODY:
                break
            width += 4.0 * (diagonal[chosen] - action[chosen] * direction[chosen])
            action[chosen] = -action[chosen]
            _add_row(inverse, held, count, chosen, 2.0 * action[chosen], direction)
        rewards[index] = dot(theta, action)
        update = held[count]
        log_determinant += absorb(
            estimate, action, direction, rewards[index] + noise[index], update
        )
        for j in range(size):
            diagonal[j] -= update[j] * update[j]
        if count == _HELD - 1 or index == len(noise) - 1:
            _release(held, inverse)
    return rewards, log_determinant


@helper
def _add_row(
    inverse: Floats, held: Floats, count: int, row: int, weight: float, direction: Floats
) -> None:
    """Add a multiple of a row of V^-1, as it would be after the `count` held updates."""
    for j in range(len(direction)):
        direction[j] += weight * inverse[row, j]
    for k in range(0, count, 4):  # rows past `count` are zero
        a, b = weight * held[k, row], weight * held[k + 1, row]
        c, d = weight * held[k + 2, row], weight * held[k + 3, row]
        for j in range(len(direction)):
            direction[j] -= (
                a * held[k, j] + b * held[k + 1, j] + c * held[k + 2, j] + d * held[k + 3, j]
            )


@helper
def _release(held: Floats, inverse: Floats) -> None:
    for i in range(len(inverse)):
        for j in range(len(inverse)):
            total = 0.0
            for k in range(_HELD):
                total += held[k, i] * held[k, j]
            inverse[i, j] -= total
    held[:] = 0.0
