"""Draw a batch of +-1 actions as bits, and count their regret."""

import numpy as np

from netbandit.arrays import Floats, Integers, Words
from netbandit.compiling import kernel
from netbandit.estimation.bits import count_ones, pack

_ALL = np.uint64(2**64 - 1)
_DRAWS_AT_ONCE = 2**16  # so that a longer batch takes no more memory


def draw_treated(probability: Floats, rounds: int, rng: np.random.Generator) -> Words:
    """Draw who is treated in each round, as a row of packed bits for each person."""
    treated = rng.bit_generator.random_raw((len(probability), -(-rounds // 64)))
    biased = probability != 0.5
    if biased.any():
        treated[probability == 0] = 0
        treated[probability == 1] = _ALL
        biased &= (probability > 0) & (probability < 1)
        people = np.flatnonzero(biased)
        step = max(1, _DRAWS_AT_ONCE // rounds)
        for first in range(0, len(people), step):
            chunk = people[first : first + step]
            uniform = rng.random((len(chunk), rounds), dtype=np.float32)
            treated[chunk] = pack(uniform < probability[chunk, None].astype(np.float32))
    treated[:, -1] &= _ALL >> np.uint64(-rounds % 64)
    return treated


@kernel
def regret_until(treated: Words, theta: Floats, stops: Integers) -> Floats:
    """Return the regret of the first k rounds, for each k in the rising `stops`."""
    regret = np.zeros(len(stops))
    for person in range(len(theta)):
        word = 0
        before = 0
        for index in range(len(stops)):
            stop = stops[index]
            while word < stop >> 6:
                before += count_ones(treated[person, word])
                word += 1
            ones = before
            if stop & 63:
                ones += count_ones(treated[person, word] << np.uint64(64 - (stop & 63)))
            mistakes = stop - ones if theta[person] >= 0 else ones
            regret[index] += 2 * abs(theta[person]) * mistakes
    return regret
