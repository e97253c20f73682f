"""Pack actions 64 rounds to a word, one row a person, so that A'A is a count of bits."""

from typing import Any

import numpy as np

from netbandit.arrays import Flags, Words
from netbandit.compiling import helper


def _population_count(typing_context: Any, word: Any) -> Any:
    """Tell Numba how to count a word's set bits in one processor instruction."""
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


def count_ones(word: Any) -> int:
    return int(word).bit_count()


helper(count_ones, instruction=_population_count)


def pack(flags: Flags) -> Words:
    """Pack a people by rounds array. Bits past the last round are zero."""
    people, rounds = flags.shape
    octets = np.zeros((people, 8 * -(-rounds // 64)), dtype=np.uint8)
    octets[:, : -(-rounds // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return octets.view("<u8")


def unpack(words: Words, rounds: int) -> Flags:
    return np.unpackbits(words.view(np.uint8), axis=1, count=rounds, bitorder="little").view(bool)
