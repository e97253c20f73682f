"""Estimate the sum of the treatments' marginal effects, from those held back by chance.

All outcomes are regressed at once on own treatments and on the number of treated neighbours, at
each lag. Whoever chose the treatments may have biased that fit, so it is corrected by what it
leaves along the lotteries' results, which chance alone decided. The gain is the corrected effects
times the exposure of the people who were there.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.model_selection import LAGS, spans_up_to
from netbandit.posterior.panel import lagged

_EVIDENT = 3.0  # standard errors
_TOO_LONG_FOR_CHANCE = 0.02


class Gain(NamedTuple):
    estimate: float
    carry_over: int
    errors: Floats  # each lottery's part in the estimate's error

    @property
    def standard_error(self) -> float:
        return float(np.linalg.norm(self.errors))

    def distance_to(self, other: "Gain") -> float:
        """Return how far two estimates lie apart, in standard errors of their difference."""
        error = np.linalg.norm(self.errors - other.errors)
        return float(abs(self.estimate - other.estimate) / error) if error else 0.0


class Lotteries:
    """Lotteries estimates the gain from a history in which some of the chosen were held back."""

    def __init__(
        self,
        support: csr_array,
        treated: Flags,
        centred_lottery: Floats,
        outcomes: Floats,
        present: Flags,
        times: Integers,
        autocorrelation: float,
    ) -> None:
        """Keep the history. `centred_lottery` is a lottery's result less its mean, or else zero."""
        self.neighbours = csr_array(support - eye_array(support.shape[0]), dtype=np.float32)
        self.treated = treated
        self.centred_lottery = centred_lottery
        self.present = present
        self.times = times
        self.outcomes = np.nan_to_num(outcomes)
        self._whiten = _Whitening(outcomes, times, autocorrelation)

    def gain(self, shown: int) -> Gain:
        """Estimate the gain over one step more of lags than `shown`, as a tail is hard to see.

        It goes further if the lotteries themselves ask for that.
        """
        reach = max(min(len(self.times) // 2, LAGS[-2]), 1)
        gain, *others = self._gains([lag for lag in LAGS if shown < lag <= reach] or [shown])
        for longer in others:
            if longer.distance_to(gain) > _EVIDENT:
                gain = longer
        return gain

    def gain_within(self, carry_over: int) -> Gain:
        """Estimate the gain, counting effects for exactly that many later rounds."""
        return next(self._gains([carry_over]))

    def _gains(self, choices: list[int]) -> Iterator[Gain]:
        """Yield the gain for each number of later rounds. All but the last must be among LAGS."""
        longest = min(choices[-1], int(self.times[-1]))
        spans = [range(start + 1, end + 1) for start, end in spans_up_to(longest)]
        # How the lotteries' evidence answers to each effect. Taking that from the treatments
        # themselves, as plain instrumental variables do, can give any number in a short history.
        sensitivities = self._products(self._exposures(self.centred_lottery, spans))
        exposures = self._exposures(self.treated, spans)
        products = self._products([*exposures, self.outcomes])
        totals = np.array([exposure.sum(where=self.present, dtype=float) for exposure in exposures])
        for lags in choices:
            carry_over = min(lags, longest)
            count = len(spans_up_to(carry_over))
            used = np.s_[: 2 * count]
            fitted = np.linalg.pinv(products[used, used], rcond=1e-9) @ products[used, -1]
            residuals = self.outcomes.copy()
            for effect, exposure in zip(fitted, exposures, strict=False):
                residuals -= effect * exposure
            weights = np.linalg.pinv(sensitivities[used, used], rcond=1e-6) @ totals[used]
            corrections = self._corrections(self._whiten(residuals), spans[:count], weights)
            yield Gain(float(totals[used] @ fitted + corrections.sum()), carry_over, corrections)

    def _exposures(self, doses: Floats | Flags, spans: list[range]) -> list[Floats]:
        """Return two tables for each span of lags: people's own doses, and their neighbours'."""
        exposures: list[Any] = []
        for span in spans:
            own_doses = np.zeros(doses.shape, dtype=np.float32)
            for lag in span:
                own_doses += lagged(doses, self.times, lag)
            exposures += [own_doses, np.ascontiguousarray((self.neighbours @ own_doses.T).T)]
        return exposures

    def _products(self, tables: list[Floats]) -> Floats:
        """Return the matrix of inner products of these tables, under the noise's covariance."""
        products = np.zeros((len(tables), len(tables)))
        for k, whitened in enumerate(map(self._whiten, tables)):
            row = [np.einsum("ti,ti->", whitened, table) for table in tables[: k + 1]]
            products[k, : k + 1] = products[: k + 1, k] = row
        return products

    def _corrections(self, residuals: Floats, spans: list[range], weights: Floats) -> Floats:
        """Multiply each centred lottery by the residuals of the outcomes that it reaches."""
        rounds, people = np.nonzero(self.centred_lottery)
        of_neighbours = residuals @ self.neighbours
        reached = np.zeros(len(rounds))
        for span, (own_weight, spillover_weight) in zip(spans, weights.reshape(-1, 2), strict=True):
            both = own_weight * residuals + spillover_weight * of_neighbours
            for lag in span:
                later = lagged(np.arange(len(residuals)), self.times, -lag, fill=-1)[rounds]
                reached += both[later, people] * (later >= 0)
        return self.centred_lottery[rounds, people] * reached


def were_present(seen: Flags) -> Flags:
    """Flag who was there in each round, given whose outcome was seen.

    That is from a person's first outcome to their last, and as far beyond as chance may explain.
    """
    rounds = np.arange(len(seen))[:, None]
    before = seen.argmax(axis=0)
    after = seen[::-1].argmax(axis=0)
    between = (rounds >= before) & (rounds < len(seen) - after) & seen.any(axis=0)
    missing = 1 - seen.sum() / max(between.sum(), 1)
    came_late, left_early = (missing**absent < _TOO_LONG_FOR_CHANCE for absent in (before, after))
    return (
        between | ((rounds < before) & ~came_late) | ((rounds >= len(seen) - after) & ~left_early)
    )


class _Whitening:
    """Whitening gives generalised least squares when it is applied to one side of a product.

    It allows for people's intercepts, round effects and autocorrelated noise.
    """

    def __init__(self, outcomes: Floats, times: Integers, autocorrelation: float) -> None:
        self.seen = ~np.isnan(outcomes)
        self.autocorrelation = autocorrelation
        # Only what was seen in the round before is taken off.
        self.follows = self.seen[1:] & self.seen[:-1] & (np.diff(times) == 1)[:, None]
        self.constant = self._against_autocorrelation(self.seen.astype(float))
        # With one outcome each, people's intercepts would take up everything.
        self.intercept_share = float(self.seen.sum(axis=0).max() > 1)
        centred = self._less_mean(np.nan_to_num(outcomes), axis=0, share=self.intercept_share)
        within = self._less_mean(centred, axis=1)
        by_chance = np.vdot(within, within) / max(self.seen.sum(axis=1).mean() - 1, 1)
        between = np.sum((centred - within) ** 2)
        # In a dense network, the rounds' means are all that shows a spillover.
        self.round_mean_share = np.sqrt(np.clip(by_chance / between, 1e-4, 1)) if between else 1.0

    def __call__(self, values: Floats) -> Floats:
        """Return a table of rounds by people, multiplied by the weights of the regression."""
        centred = self._less_mean(values, axis=0, share=self.intercept_share)
        centred = self._less_mean(centred, axis=1, share=1 - self.round_mean_share)
        centred = self._against_autocorrelation(centred)
        if self.autocorrelation:
            total_weight = np.maximum(self.constant.sum(axis=0), 1e-12)
            centred -= self.constant * centred.sum(axis=0) / total_weight
        centred = self._less_mean(centred, axis=1, share=1 - self.round_mean_share)
        return self._less_mean(centred, axis=0, share=self.intercept_share)

    def _less_mean(self, values: Floats, axis: int, share: float = 1.0) -> Floats:
        """Subtract a share of the mean of the seen values along an axis, and zero the unseen."""
        sums = values.sum(axis=axis, where=self.seen, keepdims=True, dtype=float)
        means = sums / np.maximum(self.seen.sum(axis=axis, keepdims=True), 1)
        return np.where(self.seen, values - share * means, 0)

    def _against_autocorrelation(self, values: Floats) -> Floats:
        """Multiply the values by the inverse of the noise's covariance over time."""
        if not (share := self.autocorrelation):
            return values
        fresh = (1 - share**2) * values
        fresh[1:] = np.where(self.follows, values[1:] - share * values[:-1], fresh[1:])
        fresh[:-1] -= share * self.follows * fresh[1:]
        return fresh
