"""What a programme gained over treating nobody, from the people who were held back by chance.

Each chosen person's neighbours' outcomes are weighed by 1 if that person was treated, and by
-(1 - h) / h if held back. A forecast is taken off first. It is made from earlier rounds alone, so
a poor one widens the interval and biases nothing.
"""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Flags, Floats
from netbandit.estimation.misfit import EVIDENT

_MEMORY = 0.85  # of the earlier rounds' weight in the forecast's fit stays with each new round
_DOUBT = 40.0  # outcomes' worth of pull toward the plain forecast, a person's mean so far


def gain_and_error(
    support: csr_array, treated: Flags, outcomes: Floats, held_back: Flags, holdout: float
) -> tuple[float, float]:
    """The estimate and its standard error. All arrays are rounds by people."""
    links = csr_array(support, dtype=float)
    reach, forecast = links.sum(axis=0), _Forecast(support.shape[0])
    gain = variance = 0.0
    for given, outcome, held in zip(treated, outcomes, held_back, strict=True):
        seen, exposure = ~np.isnan(outcome), np.stack([given, links @ given - given])
        left, (own, spillover) = forecast.residuals(outcome, exposure)
        sums, counts = left @ links, seen @ links
        others = seen.sum() - counts
        levels = (left.sum() - sums) / np.maximum(others, 1) * (others > 0)
        # Those who were seen stand for those who were not.
        terms = (sums - counts * levels) / max(seen.mean(), 1 / len(seen))
        terms *= given - held * (1 - holdout) / holdout
        # The forecast took off a typical effect of each treatment, which is given back here.
        gain += terms.sum() + given @ (own + spillover * (reach - 1))
        variance += terms @ terms
    return float(gain), float(np.sqrt(variance))


def gains_a_round_later(
    support: csr_array, treated: Flags, outcomes: Floats, held_back: Flags, holdout: float
) -> bool:
    """Whether the same estimate finds a gain in the outcomes of the round after each treatment."""
    weights = (treated - held_back * (1 - holdout) / holdout)[:-1] * treated[1:]
    if weights.sum() ** 2 > 9 * np.sum(weights**2):
        return False  # being held back decides the next choice, which would feign a gain
    # Odd and even rounds apart, so that no forecast has seen the round of the treatment.
    gains, errors = np.transpose([
        gain_and_error(support, treated[k:-1:2], outcomes[k + 1 :: 2], held_back[k:-1:2], holdout)
        for k in (0, 1)
    ])  # fmt: skip
    return bool(gains.sum() ** 2 > EVIDENT**2 * (errors @ errors))


class _Forecast:
    """One regression for everybody: on their own and their neighbours' treatment now, and on the
    mean and the last value of those two and of their outcome."""

    def __init__(self, size: int) -> None:
        self.sums, self.last = np.zeros((2, 3, size))
        self.counts, self.level = np.zeros(size), 0.0
        self.gram, self.cross, self.weight = np.zeros((8, 8)), np.zeros(8), 0.0

    def residuals(self, outcome: Floats, exposure: Floats) -> tuple[Floats, Floats]:
        """Zero where there is no outcome; and the two typical effects. Then learns the round."""
        seen, means = ~np.isnan(outcome), self.sums / np.maximum(self.counts, 1)
        doubtful = means / np.maximum(self.counts, 1)  # a mean of few rounds is partly noise
        features = np.vstack([exposure - means[1:], doubtful, self.last - means])
        ridge = np.diag(_DOUBT * np.diag(self.gram) / max(self.weight, 1) + 1e-200)
        slopes = np.linalg.solve(self.gram + ridge, self.cross)
        change = outcome - self.level - means[0]
        left = np.where(seen, change - slopes @ features, 0)
        if (known := seen & (self.counts > 0)).any():
            centred = features[:, known] - features[:, known].mean(axis=1, keepdims=True)
            self.gram = _MEMORY * self.gram + centred @ centred.T
            self.cross = _MEMORY * self.cross + centred @ change[known]
            self.weight = _MEMORY * self.weight + known.sum()
        if seen.any():
            self.level += change[known if known.any() else seen].mean()
            self.last[:, seen] = np.vstack([outcome - self.level, exposure])[:, seen]
            self.sums[:, seen] += self.last[:, seen]
            self.counts += seen
        return left, slopes[:2]
