"""Which column is the treatment, where a history has both the offers and who took them."""

import warnings

import numpy as np
import pandas as pd
import pytest

from netbandit import as_network, read_history

PEOPLE = as_network(np.ones((2, 2)), labels=["a", "b"])
OFFERS, CAME = [1, 0, 0, 1, 1, 1], [1, 0, 0, 0, 1, 0]


def read(folder, told=None, **columns):
    table = pd.DataFrame({"round": [1, 1, 2, 2, 3, 3], "unit": ["a", "b"] * 3, **columns})
    table.assign(outcome=range(6)).to_csv(folder / "history.csv", index=False)
    with warnings.catch_warnings(record=True, action="always") as caught:
        history = read_history(folder / "history.csv", PEOPLE, columns=told)
    treated = (history.actions > 0).ravel().astype(int).tolist()
    return treated, history.columns[2], " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("taken", ["treated", "Treatment"])
@pytest.mark.parametrize("offers", ["treat", "TREAT", "offered", "invited"])
def test_the_offer_counts_where_some_did_not_come(tmp_path, offers, taken):
    treated, column, said = read(tmp_path, **{taken: CAME, offers: OFFERS})
    assert (treated, column) == (OFFERS, offers)
    assert f"{offers!r} is used as the treatment" in said and "2 of its offers" in said


def test_rounds_from_before_the_advice_keep_their_treatments(tmp_path):
    assert read(tmp_path, treat=[None, None, *OFFERS[2:]], treated=CAME)[0] == OFFERS


@pytest.mark.parametrize(
    "columns",
    [
        {"treat": CAME},
        {"treat": OFFERS, "held_back": np.subtract(OFFERS, CAME)},
        {"treat": OFFERS, "told": "treated=treated"},
    ],
    ids=["they agree", "the lottery came after the advice", "the flag names the column"],
)
def test_treated_stands_without_a_word_if(tmp_path, columns):
    assert read(tmp_path, treated=CAME, **columns) == (CAME, "treated", "")


@pytest.mark.parametrize(
    ("treat", "treated"),
    [([0, 1, 0, 1, 1, 1], CAME), ([1, 0, 1, 0, 1, 0], [0, 0, 1, 0, 1, 0])],
    ids=["the advice was overruled", "treat names the arm"],
)
def test_treated_stands_with_a_warning_if(tmp_path, treat, treated):
    found, column, said = read(tmp_path, treat=treat, treated=treated)
    assert (found, column) == (treated, "treated") and "'treated' and 'treat' differ" in said


def test_a_column_of_offers_is_enough(tmp_path):
    assert read(tmp_path, offered=OFFERS) == (OFFERS, "offered", "")
