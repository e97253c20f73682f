"""The plain twins: each algorithm round by round in NumPy, sharing no code with the package.

Each takes the true effects as a dense array, and returns cumulative regret after every round.
"""

import numpy as np
from scipy.optimize import lsq_linear
from sklearn.linear_model import Lasso, Ridge


def sign(values):
    return np.where(values >= 0, 1.0, -1.0)


class World:
    def __init__(self, effects, policy_rng, noise_rng, noise_sd=1.0):
        self.noise_sd = noise_sd
        self.effects, self.size = effects, len(effects)
        self.policy_rng, self.noise_rng = policy_rng, noise_rng
        self.theta = effects.sum(axis=0)
        self.best = np.abs(self.theta).sum()
        self.regrets = []

    def step(self, action):
        self.regrets.append(self.best - self.theta @ action)
        return self.effects @ action + self.noise_sd * self.noise_rng.standard_normal(self.size)

    def play(self, rounds, undecided, theta, interval=False):
        actions, outcomes = np.empty((2, rounds, self.size))
        committed = sign(theta)
        for t in range(rounds):
            uniform = self.policy_rng.random(self.size)
            random = 2 * uniform - 1 if interval else np.where(uniform < 0.5, 1.0, -1.0)
            actions[t] = np.where(undecided, random, committed)
            outcomes[t] = self.step(actions[t])
        return actions, outcomes


def batches(horizon):
    """m, n_m and T_m."""
    m, played = 0, 0
    while played < horizon:
        m += 1
        rounds = min(2**m, horizon - played)
        played += rounds
        yield m, rounds, played


def netc(world, horizon, exploration_rounds=200, penalty=0.035, actions="signs", tol=1e-4):
    everyone, theta = np.ones(world.size, dtype=bool), np.zeros(world.size)
    design, outcomes = world.play(exploration_rounds, everyone, theta, actions == "interval")
    for outcome in outcomes.T:
        lasso = Lasso(alpha=penalty, fit_intercept=False, tol=tol, max_iter=100_000)
        theta += lasso.fit(design, outcome).coef_
    for _ in range(horizon - exploration_rounds):
        world.step(sign(theta))
    return np.cumsum(world.regrets)


def nse(
    world,
    horizon,
    threshold_constant=0.2,
    entry_cutoff=1 / 8,
    smallest_batch=1,
    recut_committed=False,
    threshold="experiments",
):
    d, rho = world.size, (world.effects != 0).sum(axis=0)
    undecided, theta, entries = np.ones(d, dtype=bool), np.zeros(d), np.zeros((d, d))
    for m, rounds, played in batches(horizon):
        actions, outcomes = world.play(rounds, undecided, theta)
        if rounds < smallest_batch or played == horizon:
            continue
        tau = threshold_constant * np.sqrt(2 * np.log(2 * horizon) / played)
        if threshold == "theory":
            tau = 16 * np.sqrt(np.log(4 * d**2 * np.log2(horizon) / 0.05) / 2 ** (m - 1))
        entries[:, undecided] = outcomes.T @ actions[:, undecided] / rounds
        for j in range(d) if recut_committed else np.flatnonzero(undecided):
            theta[j] = entries[np.abs(entries[:, j]) > entry_cutoff * tau, j].sum()
        undecided &= np.abs(theta) <= rho * tau
    return np.cumsum(world.regrets)


def nse_fs(world, horizon, rule="support", **options):
    return (_nse_fs_on_support if rule == "support" else _nse_fs_by_ridge)(
        world, horizon, **options
    )


def _nse_fs_on_support(
    world, horizon, threshold_constant=8, smallest_batch=64, first_regression_batch=1
):
    d, support = world.size, world.effects != 0
    undecided, theta, rho = np.ones(d, dtype=bool), np.zeros(d), support.sum(axis=0)
    for m, rounds, played in batches(horizon):
        actions, outcomes = world.play(rounds, undecided, theta)
        if rounds < smallest_batch or played == horizon:
            continue
        tau = threshold_constant * np.sqrt(np.log(16 * d**2 * np.log2(horizon) / 0.05) / rounds)
        if m < first_regression_batch:
            entries, threshold = support * (outcomes.T @ actions) / rounds, rho * tau
        else:
            entries, threshold = np.zeros((d, d)), np.sqrt(rho) * tau
            actions, outcomes = actions - actions.mean(axis=0), outcomes - outcomes.mean(axis=0)
            for i in range(d):
                used = support[i] & undecided
                entries[i, used] = np.linalg.lstsq(actions[:, used], outcomes[:, i], rcond=1e-9)[0]
        theta[undecided] = entries.sum(axis=0)[undecided]
        undecided &= np.abs(theta) <= threshold
    return np.cumsum(world.regrets)


def _nse_fs_by_ridge(world, horizon):
    d, history = world.size, []
    undecided, theta = np.ones(d, dtype=bool), np.zeros(d)
    for _, rounds, played in batches(horizon):
        history.append(world.play(rounds, undecided, theta))
        if rounds < 64 or played == horizon:
            continue
        actions, outcomes = map(np.concatenate, zip(*history, strict=True))
        fit = Ridge(alpha=1.0).fit(actions, outcomes)
        gram = actions.T @ actions
        inverse = np.linalg.inv(gram + np.eye(d))
        scale = np.square(outcomes - fit.predict(actions)).sum() / max(played - d, 1)
        theta[undecided] = fit.coef_.sum(axis=0)[undecided]
        undecided &= np.abs(theta) <= 1.959964 * np.sqrt(np.diag(inverse @ gram @ inverse) * scale)
    return np.cumsum(world.regrets)


def linucb(world, horizon, noise_sd, radius="authors", ridge=1.0, radius_scale=1.0, bound=None):
    d, norm = world.size, np.linalg.norm(world.theta)
    design, response = ridge * np.eye(d), np.zeros(d)
    action = sign(world.policy_rng.random(d) - 0.5)
    played, world.empty_rounds = [], 0
    for t in range(1, horizon + 1):
        inverse = np.linalg.inv(design)
        if radius == "authors":
            r = 2 * norm + np.sqrt(2 * np.log(t + 1) + d * np.log((d + t + 1) / d))
        else:
            log_ratio = np.linalg.slogdet(design / ridge)[1] / 2 - np.log(0.05)
            r = noise_sd * np.sqrt(2 * log_ratio) + np.sqrt(ridge) * norm
        estimate, uniform = inverse @ response, bound and world.policy_rng.random()
        if bound and distance_to_box(design, estimate, bound) > radius_scale * r:
            action = played[int(uniform * len(played))]
            world.empty_rounds += 1
        else:
            action = flip_search(inverse, estimate, radius_scale * r, action)
        played.append(action)
        design += np.outer(action, action)
        response += action * (world.theta @ action + noise_sd * world.noise_rng.standard_normal())
        world.regrets.append(world.best - world.theta @ action)
    return np.cumsum(world.regrets)


def distance_to_box(design, estimate, bound):
    root = np.linalg.cholesky(design).T
    return np.sqrt(2 * lsq_linear(root, root @ estimate, (-bound, bound), "bvls", tol=1e-13).cost)


def optimism(inverse, estimate, radius, actions):
    return actions @ estimate + radius * np.sqrt(((actions @ inverse) * actions).sum(axis=-1))


def flip_search(inverse, estimate, radius, action):
    while True:
        neighbours = action * (1 - 2 * np.eye(len(action)))
        values = optimism(inverse, estimate, radius, neighbours)
        if values.max() <= optimism(inverse, estimate, radius, action) + 1e-8:
            return action
        action = neighbours[np.argmax(values >= values.max() - 1e-8)]


def best_by_enumeration(inverse, estimate, radius):
    size = len(estimate)
    vertices = 2.0 * ((np.arange(2**size)[:, None] >> np.arange(size)) & 1) - 1
    return optimism(inverse, estimate, radius, vertices).max()


BY_NAME = {"linucb": linucb, "netc": netc, "nse": nse, "nse-fs": nse_fs}
