"""Task files: how config and code become inputs that Snakemake can track.

A task file holds a job's arguments and a hash of every source file that it runs. It is
rewritten only when that text changes, so touching a source file, moving the environment or
losing `.snakemake/` reruns nothing, while any real change does, whatever its timestamp.
"""

import hashlib
import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from netbandit.errors import InputError
from netbandit.files import write_text
from netbandit.job import checksum_of, receipt_of
from netbandit.replication.planning.sources import source_digests

_SLOW_NODE_FACTOR = 6


def minutes_to_request(seconds: float) -> int:
    return 5 + math.ceil(_SLOW_NODE_FACTOR * seconds / 60)


def write_if_changed(path: str, text: str) -> None:
    if not Path(path).is_file() or Path(path).read_bytes() != text.encode():
        write_text(path, text)


@dataclass
class Task:
    """A call of `function(**arguments)` that reads `inputs` and writes `outputs`."""

    name: str
    results: str
    function: str
    arguments: dict[str, Any]
    inputs: list[str]
    outputs: list[str]
    also_runs: list[str] = field(default_factory=list)  # addresses loaded by name
    caption: str | None = None  # its file in workflow/report, for `snakemake --report`
    seconds: float = 0.0  # a rough cost, for tasks that go to a cluster

    @property
    def rule(self) -> str:
        return self.name.replace("/", "_").replace("-", "__")

    @property
    def minutes(self) -> int:
        return minutes_to_request(self.seconds)

    @property
    def category(self) -> str:
        return "Figures" if self.name.startswith("figure/") else "Tables"

    @property
    def file(self) -> str:
        return f"{self.results}/plan/{self.name}.json"

    @property
    def log(self) -> str:
        return f"{self.results}/logs/{self.name}.log"

    @cached_property
    def text(self) -> str:
        code = source_digests(self.function, *self.also_runs)
        content = {"function": self.function, "arguments": self.arguments, "outputs": self.outputs}
        return json.dumps(content | {"code": code})

    @property
    def digest(self) -> str:
        """A parameter of the rule: it shows a change in a dry run, which writes no task file."""
        return hashlib.sha256(self.text.encode()).hexdigest()

    @property
    def tracked(self) -> list[str]:
        """The task file, unless this is a dry run in a folder that has none yet."""
        return [self.file] if Path(self.file).is_file() else []

    def require_intact_outputs(self) -> None:
        """Snakemake takes any existing output for finished, even one cut short afterwards."""
        try:
            receipt = json.loads(receipt_of(Path(self.file)).read_bytes())
        except (OSError, ValueError):
            return
        for output in self.outputs:
            if Path(output).is_file() and receipt.get(output) not in (None, checksum_of(output)):
                raise InputError(
                    f"{output}: differs from what the workflow wrote (cut short, or edited); "
                    "delete it or move it away, and run again to rebuild it"
                )
