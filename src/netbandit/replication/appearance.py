"""The config's `style` block, and the names under which policies appear in figures and tables."""

import json
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Annotated

from pydantic import Field

from netbandit.basics.loading import is_outside
from netbandit.replication.labels import POLICY_LABELS
from netbandit.simulation.settings import Entries, Section, Text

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
    known += [each for each in dict.fromkeys(policies) if each not in [*POLICY_LABELS, *known]]
    return known


def label(policy: str) -> str:
    """A user's policy has its class's name, and its file's too if that name is taken."""
    if given := chosen_style().labels.get(policy) or POLICY_LABELS.get(policy):
        return given
    if not is_outside(policy):
        return policy
    file, _, name = policy.rpartition(":")
    namesakes = [each for each in introduce([policy]) if each.endswith(f":{name}")]
    if len(namesakes) == 1 and name not in POLICY_LABELS.values():
        return name
    short = Path(file).name
    same_file_name = sum(Path(each).name == f"{short}:{name}" for each in namesakes) > 1
    return f"{name} ({file if same_file_name else short})"


def short_label(policy: str) -> str:
    return chosen_style().labels.get(policy) or (
        "Baseline" if policy == "linucb" else label(policy)
    )
