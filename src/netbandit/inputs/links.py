"""What every network file is read into."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.inputs.text_table import natural_order


@dataclass(frozen=True)
class Links:
    """`matrix[a, b]` is the file's row a and column b, or its link from a to b."""

    labels: list[str] | None  # None if people are known by position
    matrix: csr_array
    is_list: bool = False

    @classmethod
    def sorted(cls, labels: list[str], matrix: coo_array, is_list: bool = False) -> "Links":
        """People in natural order, so that the order of a file's rows changes nothing."""
        order = sorted(range(len(labels)), key=lambda index: natural_order(labels[index]))
        place = np.argsort(order)
        moved = csr_array((matrix.data, (place[matrix.row], place[matrix.col])), shape=matrix.shape)
        return cls([labels[index] for index in order], moved, is_list)
