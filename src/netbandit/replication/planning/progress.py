"""Work out how much of a run is done, from what the workflow and its logger plugin announce."""

import json
import os
from pathlib import Path
from typing import Any

LISTENING = "NETBANDIT_PROGRESS"  # set in the environment by whoever wants announcements
_MARK = "netbandit announces "
_START_UP_SECONDS = 1.5


def announce(**facts: Any) -> None:
    """Pass facts to the progress bar through standard error, if one is listening."""
    if os.environ.get(LISTENING):
        os.write(2, f"{_MARK}{json.dumps(facts)}\n".encode())  # one write, so that it stays whole


def answer(text: str) -> None:
    """Show the text that is a target's whole result, through the progress bar if there is one."""
    if os.environ.get(LISTENING):
        announce(answer=text)
    else:
        print(text, flush=True)


class Tally:
    """A Tally counts each job by its start-up and by the estimated time of its runs."""

    def __init__(self) -> None:
        self.facts: dict[str, Any] = {}  # the last of each kind
        self.simulations = 0
        self.searches = 0
        self._seconds: dict[str, float] = {}  # by output
        self._started: dict[int, tuple[str, str]] = {}  # rule and output, by job
        self._seconds_done = 0.0
        self._jobs_done = 0

    def read(self, line: str) -> str:
        """Take in any announcement, and return the rest of the line."""
        rest, _, announced = line.partition(_MARK)
        facts = json.loads(announced or "{}")
        self.facts |= facts
        if "seconds" in facts:
            self._seconds[facts["output"]] = facts["seconds"]
        elif "started" in facts:
            self._started[facts["started"]] = facts["rule"], facts["output"]
        elif "finished" in facts:
            rule, output = self._started.get(facts["finished"], ("", ""))
            self._seconds_done += self._seconds.get(output, 0.0)
            self._jobs_done += 1
            self.simulations += rule == "simulate"
            self.searches += rule == "try_constants"
        return rest

    @property
    def has_begun(self) -> bool:
        return "jobs" in self.facts

    @property
    def results(self) -> Path:
        return Path(self.facts.get("results", ""))

    @property
    def figures(self) -> Path:
        return Path(self.facts.get("figures", ""))

    @property
    def share_done(self) -> float:
        done = self._seconds_done + _START_UP_SECONDS * self._jobs_done
        total = sum(self._seconds.values()) + _START_UP_SECONDS * self.facts.get("jobs", 0)
        return min(1.0, done / total) if total else 0.0
