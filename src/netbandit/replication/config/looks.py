"""How policies and quantities are named and drawn, and the config's `style` that changes it."""

import json
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import Field

from netbandit.basics.loading import is_user_file
from netbandit.basics.sections import Entries, Section, Text
from netbandit.basics.spreadsheets import number_text


class Look(NamedTuple):
    name: str
    colour: str
    marker: str  # keeps the lines apart in greyscale and for colour-blind readers

    @property
    def short(self) -> str:
        return self.name.split(" (")[0]


LOOKS = {
    "linucb": Look("Baseline (LinUCB)", "tab:blue", "o"),
    "linucb-search": Look("Baseline with our search", "lightskyblue", "*"),
    "netc": Look("NETC", "tab:orange", "s"),
    "nse": Look("NSE", "tab:green", "^"),
    "nse-fs": Look("NSE-FS", "tab:red", "D"),
    "nse-summed": Look("NSE without a cut-off", "tab:olive", "h"),
    "uniform": Look("Uniform", "tab:gray", "."),
    "thompson": Look("Thompson", "tab:cyan", "v"),
    "thompson-fs": Look("Thompson-FS", "tab:purple", "P"),
    "thompson-plain": Look("Plain Thompson", "tab:pink", "X"),
    "etc-ridge": Look("ETC-ridge", "tab:brown", "<"),
    "etc-fourier": Look("ETC-Fourier", "sandybrown", ">"),
}
# Users' policies take these in turn.
SPARE_COLOURS = ["black", "teal", "goldenrod", "navy", "magenta", "darkolivegreen", "maroon"]
SPARE_MARKERS = "opsD^v*"
_QUANTITIES = {
    "size": "Population size d",
    "sparsity": "Sparsity s",
    "signal": "Signal β",
    "horizon": "Horizon T",
    "columns": "People who have effects, k",
    "radius_scale": "Factor on the confidence radius",
    "point": "Case",
}
_SETTINGS = {
    "original": "April code",
    "final": "May code",
    "stated": "Paper's text",
    "tuned": "Equal tuning",
    "theory": "Theorems' constants",
    "final_with_cited_radius": "May code, with the 2011 formula",
}
_SYMBOLS = {"size": "d", "sparsity": "s", "signal": "β", "horizon": "T", "columns": "k"}
BANDS = {"sd": "one standard deviation of the runs", "interval": "95% intervals for the mean"}
DOLLAR = re.compile(r"(?<!\\)\$")


def symbol(name: str) -> str:
    return _SYMBOLS.get(name, name)


def quantity_label(key: str) -> str:
    """Of a key under `vary`."""
    owner, _, name = key.rpartition(".")
    words = name.replace("_", " ")
    usual = _QUANTITIES.get(name) if not owner or name not in _SYMBOLS else None
    usual = usual or words[:1].upper() + words[1:]
    if owner and not owner.endswith("_options"):
        usual += f" of {short_label(owner)}"
    return chosen_style().labels.get(key, usual)


def short_quantity(key: str) -> str:
    return chosen_style().labels.get(key) or _SYMBOLS.get(key) or quantity_label(key)


def value_label(value: float | str) -> str:
    if isinstance(value, str):
        return value.replace("_", " ") if value.isidentifier() else value
    return number_text(value, digits=10, thousands=",")


def setting_label(name: str) -> str:
    return _SETTINGS.get(name, name)


def has_maths(label: str) -> bool:
    """By Matplotlib's rule: if its dollar signs pair up."""
    count = len(DOLLAR.findall(label))
    return count > 0 and count % 2 == 0


def box_note(empty_share: float) -> str:
    """Nothing if the baseline's box was never empty, or there is none."""
    if not empty_share > 0:
        return ""
    share = "under 0.1%" if empty_share < 0.0005 else f"{empty_share:.1%}"
    return f"replays an old action in {share} of rounds"


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def name_in_text(policy: str) -> str:
    return "the baseline" if policy == "linucb" else LOOKS[policy].short


# In the environment, so that it also reaches a figure that a user has written.
STYLE_VARIABLE = "NETBANDIT_STYLE"


class Style(Section):
    width: Annotated[float, Field(ge=2, le=40)] | None = None  # inches
    font_size: Annotated[float, Field(ge=4, le=40)] | None = None  # points
    heading: bool = True
    random_play: bool = True
    labels: Entries[str, Annotated[Text, Field(min_length=1)]] = {}
    colours: Entries[str, Text] = {}
    sheet: str | None = None


@cache
def _given() -> tuple[Style, list[str]]:
    values = json.loads(os.environ.get(STYLE_VARIABLE) or "{}")
    return Style(**values.get("style", {})), values.get("policies", [])


def chosen_style() -> Style:
    return _given()[0]


def introduce(policies: Iterable[str]) -> list[str]:
    """All the users' policies so far. The workflow starts the list, so that all figures agree."""
    known = _given()[1]
    known += [each for each in dict.fromkeys(policies) if each not in [*LOOKS, *known]]
    return known


def look(policy: str) -> Look:
    """With the user's label and colour, if they gave any."""
    usual, chosen = LOOKS.get(policy) or _spare_look(policy), chosen_style()
    return Look(
        chosen.labels.get(policy, usual.name),
        chosen.colours.get(policy, usual.colour),
        usual.marker,
    )


def label(policy: str) -> str:
    return look(policy).name


def short_label(policy: str) -> str:
    is_ours = policy in LOOKS and policy not in chosen_style().labels
    return LOOKS[policy].short if is_ours else label(policy)


def _spare_look(policy: str) -> Look:
    turn = introduce([policy]).index(policy)
    colour, marker = (each[turn % len(each)] for each in (SPARE_COLOURS, SPARE_MARKERS))
    return Look(_class_name(policy) if is_user_file(policy) else policy, colour, marker)


def _class_name(policy: str) -> str:
    """With its file's name too, if another policy has that name."""
    file, _, name = policy.rpartition(":")
    namesakes = [each for each in introduce([policy]) if each.endswith(f":{name}")]
    if len(namesakes) == 1 and all(name != each.name for each in LOOKS.values()):
        return name
    short = Path(file).name
    same_file_name = sum(Path(each).name == f"{short}:{name}" for each in namesakes) > 1
    return f"{name} ({file if same_file_name else short})"
