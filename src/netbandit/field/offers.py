"""Find who was offered the treatment, where a history also says who took it.

People who stay away are seldom a random few. If they counted as untreated, their bad weeks would
pass for an effect. So the treatment is the offer.
"""

import numpy as np

from netbandit.arrays import Flags, Integers
from netbandit.errors import InputError
from netbandit.field.history_cells import treatments_of
from netbandit.field.history_layout import HistoryLayout
from netbandit.inputs.source import counted
from netbandit.inputs.table import Column


def offers_of(
    layout: HistoryLayout, column: Column, taken: Integers, held_back: Flags, units: Integers
) -> Integers | None:
    """Give each row's offer, if the treatments that were `taken` only leave some offers out.

    Both are +1 or -1, and 0 where a row says nothing. None means that `taken` stands.
    """
    assert layout.offers is not None
    table = layout.table
    offers_name = repr(table.name(layout.offers))
    taken_name = repr(table.name(layout.columns["treated"]))
    try:
        stated = treatments_of(table, column, None)
    except InputError:  # the column only has that name
        return None
    offers = np.where(stated == 0, taken, stated)
    offers[held_back & (taken <= 0)] = -1
    no_shows = int(np.count_nonzero((offers > 0) & (taken < 0)))
    uninvited = int(np.count_nonzero((offers < 0) & (taken > 0)))
    if not no_shows and not uninvited:
        return None
    if uninvited or _names_an_arm(stated, units):
        table.source.warn(
            f"{taken_name} and {offers_name} differ in {counted(no_shows + uninvited, 'row')}. "
            f"{taken_name} is used, and must say who was offered the treatment in that round; "
            "--history-columns treated=NAME takes another column"
        )
        return None
    table.source.warn(
        f"{offers_name} is used as the treatment, since {taken_name} only leaves out "
        f"{no_shows:,} of its offers, and those who stay away are seldom a random few. The effects "
        "are those of an offer; --history-columns treated=NAME takes another column"
    )
    return offers


def _names_an_arm(stated: Integers, units: Integers) -> bool:
    """Tell whether the column stays the same for each unit, as `treat` does beside `post`."""
    has_several_rounds = len(units) > len(np.unique(units))
    return has_several_rounds and not np.isin(units[stated > 0], units[stated <= 0]).any()
