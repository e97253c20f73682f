"""The tasks that make tables and figures from collected runs."""

from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config import Config
from netbandit.replication.locations import WORKFLOW
from netbandit.replication.planning.networks import NetworkPlan
from netbandit.replication.planning.simulations import SimulationPlan
from netbandit.replication.planning.tasks import Task

_PACKAGE = "netbandit.replication"
_CAPTIONS = WORKFLOW / "workflow" / "report"


class OutputPlan:
    def __init__(self, config: Config, networks: NetworkPlan, simulations: SimulationPlan) -> None:
        self.config, self.networks, self.simulations = config, networks, simulations
        self.results, self.pictures = config.folder("results"), config.folder("paper_figs")
        self.tables = [self._summary(), self._saved_config()]
        if networks.villages.texts:
            self.tables.append(self._table2())
        self.figures = {
            name: self._experiment_figure(name)
            for name in simulations.rows
            if config.selected[name].plot != "none"
        }
        self._require_distinct_outputs()

    def task(
        self, name: str, function: str, inputs: list[str], outputs: list[str], **arguments: Any
    ) -> Task:
        """Its caption is the one named after it, or else the one named after its module."""
        names = [name.split("/")[-1], function.split(":")[0].split(".")[-1]]
        caption = next((each for each in names if (_CAPTIONS / f"{each}.rst").is_file()), None)
        address = f"{_PACKAGE}.{function}"
        return Task(name, self.results, address, arguments, inputs, outputs, caption=caption)

    def collected(self, *names: str) -> dict[str, str]:
        """The files of those named experiments that this run includes."""
        rows = self.simulations.rows
        return {name: self.simulations.collected(name) for name in names if name in rows}

    def _summary(self) -> Task:
        files = list(self.collected(*self.config.experiments).values())
        output = f"{self.results}/summary.csv"
        return self.task(
            "summary", "steps.summary:write_summary", files, [output], files=files, output=output
        )

    def _saved_config(self) -> Task:
        output = f"{self.results}/config.json"
        return self.task(
            "saved_config", "steps.saved_config:save_config", [], [output],
            config=self.config.model_dump(), output=output,
        )  # fmt: skip

    def _table2(self) -> Task:
        villages = self.networks.stored_villages
        csv, tex = f"{self.results}/table2.csv", f"{self.pictures}/table2.tex"
        return self.task(
            "table2", "steps.table2:write_table2", [villages], [csv, tex],
            villages=villages, csv=csv, tex=tex,
        )  # fmt: skip

    def _experiment_figure(self, name: str) -> Task:
        experiment, file = self.config.selected[name], self.simulations.collected(name)
        stem = experiment.figure or name
        stems = {setting: f"{self.pictures}/{setting}/{stem}" for setting in experiment.settings}
        return self.task(
            f"figure/{name}", "figures.experiment:draw_experiment", [file],
            picture_files(*stems.values()), file=file, stems=stems, title=experiment.title or name,
            plot=experiment.plot, per_person=experiment.per_person,
        )  # fmt: skip

    def _require_distinct_outputs(self) -> None:
        owners: dict[str, str] = {}
        for name, task in self.figures.items():
            for output in task.outputs:
                if owners.setdefault(output.lower(), name) != name:
                    raise InputError(f"{owners[output.lower()]} and {name} both draw {output}")


def picture_files(*stems: str) -> list[str]:
    return [f"{stem}.{suffix}" for stem in stems for suffix in ("pdf", "png")]
