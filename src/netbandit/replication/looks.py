"""Say how policies and quantities are named and drawn, and let the config's `style` change that."""

import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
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
        """Return the name without its part in brackets."""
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
    """Return the paper's symbol for a quantity, or else its name."""
    return _SYMBOLS.get(name, name)


def quantity_label(key: str) -> str:
    """Return the axis label for a key under `vary`, or for a measure."""
    owner, _, name = key.rpartition(".")
    words = name.replace("_", " ")
    usual = _QUANTITIES.get(name) if not owner or name not in _SYMBOLS else None
    usual = usual or words[:1].upper() + words[1:]
    if owner and not owner.endswith("_options"):
        usual += f" of {short_label(owner)}"
    return chosen_style().labels.get(key, usual)


def short_quantity(key: str) -> str:
    """Return the user's label for a varied key, or else its symbol, for a narrow column."""
    return chosen_style().labels.get(key) or _SYMBOLS.get(key) or quantity_label(key)


def value_label(value: float | str) -> str:
    if isinstance(value, str):
        return value.replace("_", " ") if value.isidentifier() else value
    return number_text(value, digits=10, thousands=",")


def setting_label(name: str) -> str:
    return _SETTINGS.get(name, name)


def has_maths(label: str) -> bool:
    """Tell whether a label's dollar signs pair up, which is Matplotlib's rule for mathematics."""
    count = len(DOLLAR.findall(label))
    return count > 0 and count % 2 == 0


def box_note(empty_share: float) -> str:
    """Say how often the baseline's box was empty, or return an empty string if it never was."""
    if not empty_share > 0:
        return ""
    share = "under 0.1%" if empty_share < 0.0005 else f"{empty_share:.1%}"
    return f"replays an old action in {share} of rounds"


def listed(words: list[str]) -> str:
    """Join words as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def name_in_text(policy: str) -> str:
    return "the baseline" if policy == "linucb" else LOOKS[policy].short


class Style(Section):
    """Style is the config's section `style`, which config/README.md describes."""

    width: Annotated[float, Field(ge=2, le=40)] | None = None  # inches
    font_size: Annotated[float, Field(ge=4, le=40)] | None = None  # points
    heading: bool = True
    random_play: bool = True
    labels: Entries[str, Annotated[Text, Field(min_length=1)]] = {}
    colours: Entries[str, Text] = {}
    sheet: str | None = None


class _Choice(NamedTuple):
    style: Style
    user_policies: tuple[str, ...]  # in the order in which they take the spare looks


_DEFAULT = _Choice(Style(), ())
_choice = ContextVar("choice", default=_DEFAULT)


@contextmanager
def styled(style: Style, policies: Iterable[str] = ()) -> Iterator[None]:
    """Name and draw everything in this style until the block ends.

    `policies` lists all that any figure of a run has, so that each looks the same in all of them.
    """
    user_policies = tuple(policy for policy in dict.fromkeys(policies) if policy not in LOOKS)
    token = _choice.set(_Choice(style, user_policies))
    try:
        yield
    finally:
        _choice.reset(token)


def chosen_style() -> Style:
    """Return the style of the surrounding `styled` block, or else the default one."""
    return _choice.get().style


def spare_look_number(policy: str) -> int:
    """Return which spare look a user's policy has. One that was not listed goes by its name."""
    user_policies = _choice.get().user_policies
    if policy in user_policies:
        return user_policies.index(policy)
    return len(user_policies) + zlib.crc32(policy.encode()) % len(SPARE_COLOURS)


def look(policy: str) -> Look:
    """Return a policy's name, colour and marker, with any label and colour that the user gave."""
    usual = LOOKS.get(policy) or _spare_look(policy)
    chosen = chosen_style()
    return Look(
        chosen.labels.get(policy, usual.name),
        chosen.colours.get(policy, usual.colour),
        usual.marker,
    )


def label(policy: str) -> str:
    return look(policy).name


def short_label(policy: str) -> str:
    """Return a policy's name for a narrow space, or else the label that the user gave it."""
    is_ours = policy in LOOKS and policy not in chosen_style().labels
    return LOOKS[policy].short if is_ours else label(policy)


def _spare_look(policy: str) -> Look:
    number = spare_look_number(policy)
    return Look(
        name=_class_name(policy) if is_user_file(policy) else policy,
        colour=SPARE_COLOURS[number % len(SPARE_COLOURS)],
        marker=SPARE_MARKERS[number % len(SPARE_MARKERS)],
    )


def _class_name(policy: str) -> str:
    """Return a user's class's name, with its file's if another policy has the same name."""
    file, _, name = policy.rpartition(":")
    known = {policy, *_choice.get().user_policies}
    namesakes = [other for other in known if other.endswith(f":{name}")]
    if len(namesakes) == 1 and all(name != ours.name for ours in LOOKS.values()):
        return name
    short = Path(file).name
    same_file_name = sum(Path(other).name == f"{short}:{name}" for other in namesakes) > 1
    return f"{name} ({file if same_file_name else short})"
