"""Follows Snakemake's output, and works out how much of the work is done."""

import json
import os
import re
import sys
from pathlib import Path
from typing import Any

LISTENING = "NETBANDIT_PROGRESS"  # set in the environment by whoever wants announcements
_MARK = "netbandit announces "
_STEPS = re.compile(r"(\d+) of (\d+) steps|^total\s+(\d+)$")
_START_UP_SECONDS = 1.0
_OTHER_STEP_SECONDS = 0.7


def announce(**facts: Any) -> None:
    if os.environ.get(LISTENING):
        print(_MARK + json.dumps(facts), file=sys.stderr, flush=True)


class Tally:
    """Simulation jobs count by their estimated time, and all other steps alike."""

    def __init__(self) -> None:
        self.results = self.figures = Path()
        self.waiting: dict[str, float] = {}
        self.finished: dict[str, float] = {}
        self.steps_done = self.steps = 0

    def read(self, line: str) -> bool:
        """Returns whether the line was an announcement."""
        if line.startswith(_MARK):
            facts = json.loads(line.removeprefix(_MARK))
            if "results" in facts:
                self.results, self.figures = Path(facts["results"]), Path(facts["figures"])
            elif facts["block"] not in self.finished:
                self.waiting[facts["block"]] = _START_UP_SECONDS + facts["seconds"]
            return True
        if match := _STEPS.search(line):
            self.steps_done, self.steps = (
                int(match[1] or self.steps_done),
                int(match[2] or match[3]),
            )
        if "(Rule: " in line and "simulate" in line:
            for block in [block for block in self.waiting if Path(block).exists()]:
                self.finished[block] = self.waiting.pop(block)
        return False

    @property
    def share_done(self) -> float:
        others = max(0, self.steps - len(self.waiting) - len(self.finished))
        others_done = min(others, max(0, self.steps_done - len(self.finished)))
        done = sum(self.finished.values()) + _OTHER_STEP_SECONDS * others_done
        left = sum(self.waiting.values()) + _OTHER_STEP_SECONDS * (others - others_done)
        return done / (done + left) if done else 0.0
