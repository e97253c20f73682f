"""The tasks that turn village files and users' files into stored matrices."""

import hashlib
import json
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from netbandit.files import read_bytes
from netbandit.networks.network import as_network
from netbandit.networks.network_files import read_effects, read_network
from netbandit.networks.villages import adjacency
from netbandit.replication.cells import Source, digest
from netbandit.replication.config import Config, Experiment, Point, Setting
from netbandit.replication.planning.tasks import Task
from netbandit.replication.planning.village_data import VillageData

_VILLAGE_STEPS = "netbandit.replication.steps.villages"


class NetworkPlan:
    def __init__(self, config: Config, villages: VillageData) -> None:
        self.config, self.villages = config, villages
        self.results = config.folder("results")
        self.stored_villages = f"{self.results}/networks/villages.npz"
        # Not tracked: checksums fix the content, so moving the data should rerun nothing.
        self.place_file = f"{self.results}/plan/village_place.json"
        self.place_text = json.dumps(str(villages.place))
        self.effect_tasks: dict[str, Task] = {}
        self.file_tasks: dict[str, Task] = {}
        self._file_sources: dict[tuple[str, bool, bool], Source] = {}

    @cached_property
    def ingest_task(self) -> Task:
        arguments = {"place_file": self.place_file, "output": self.stored_villages}
        function = f"{_VILLAGE_STEPS}:ingest_villages"
        return Task(
            "ingest_villages", self.results, function, arguments, [], [self.stored_villages]
        )

    @property
    def tasks(self) -> list[Task]:
        from_villages = [self.ingest_task, *self.effect_tasks.values()]
        return [*(from_villages if self.villages.texts else []), *self.file_tasks.values()]

    def sources(self, experiment: Experiment, setting: Setting, point: Point) -> list[Source]:
        if experiment.file:
            identity = (experiment.file, bool(experiment.effects), experiment.directed)
            if identity not in self._file_sources:
                self._file_sources[identity] = self._plan_file(*identity)
            return [self._file_sources[identity]]
        if experiment.network == "villages":
            file = self._plan_village_effects(setting, point)
            return [replace(source, file=file) for source in self._village_sources]
        return [Source(experiment.network)]

    @cached_property
    def _village_sources(self) -> list[Source]:
        return [
            Source.of("effects", as_network(adjacency(text)).support, number=number)
            for number, text in self.villages.texts.items()
            if number in (self.config.villages.simulate or [number])
        ]

    def _plan_village_effects(self, setting: Setting, point: Point) -> str:
        model = {"signal": point.signal, "weak_factor": setting.weak_factor, "seed": point.seed}
        name = f"village_effects_{digest(model)}"
        output = f"{self.results}/networks/{name}.npz"
        arguments = model | {"villages": self.stored_villages, "output": output}
        function = f"{_VILLAGE_STEPS}:draw_village_effects"
        self.effect_tasks[name] = Task(
            name, self.results, function, arguments, [self.stored_villages], [output]
        )
        return output

    def _plan_file(self, path: str, holds_effects: bool, directed: bool) -> Source:
        """Reads the file now, so that a bad one is refused before any job starts."""
        matrix = read_effects(path) if holds_effects else read_network(path, directed).support
        content = hashlib.sha256(read_bytes(Path(path))).hexdigest()
        name = f"network_{digest([content, holds_effects, directed])}"
        output = f"{self.results}/networks/{name}.npz"
        arguments = {"path": path, "holds_effects": holds_effects, "directed": directed}
        function = "netbandit.replication.steps.own_network:store_network"
        self.file_tasks[name] = Task(
            name, self.results, function, arguments | {"output": output}, [], [output]
        )
        return Source.of("effects" if holds_effects else "support", matrix, output)
