"""The tasks that judge the paper and go beyond it. Each is planned if its inputs are."""

from netbandit.replication import paper
from netbandit.replication.cells import policy_spec
from netbandit.replication.planning.experiments import is_reduced
from netbandit.replication.planning.outputs import OutputPlan, picture_files
from netbandit.replication.planning.tasks import Task


class StudyPlan:
    def __init__(self, outputs: OutputPlan) -> None:
        self.outputs, self.config = outputs, outputs.config
        self.results, self.pictures = outputs.results, outputs.pictures
        self.reduced = self.config.preset != "full"
        self.tuned = [name for name, each in self.config.settings.items() if each.tuned]
        self.tasks = [
            self._claims(),
            *self._summary(),
            *self._table1(),
            *self._scaling(),
            *self._steps(),
            *self._constants(),
            *self._hard_instances(),
            *self._beyond(),
        ]

    def _studies(self, prefix: str = "") -> dict[str, str]:
        return self.outputs.collected(
            *(name for name in self.config.studies if name.startswith(prefix))
        )

    def _figure(self, name: str, function: str, inputs: list[str], **arguments: object) -> Task:
        stem = f"{self.pictures}/{name}"
        return self.outputs.task(
            f"figure/study/{name}", f"figures.{function}", inputs, picture_files(stem),
            stem=stem, **arguments,
        )  # fmt: skip

    def _claims(self) -> Task:
        files = self.outputs.collected(*paper.RUNS, "scaling", "retuned_signal")
        files |= self._studies("hard_")
        table2 = f"{self.results}/table2.csv" if self.outputs.networks.villages.texts else None
        papers = [each for name, each in self.config.experiments.items() if name in paper.RUNS]
        verdicts, conditions, shares = (
            f"{self.results}/{name}.csv" for name in ("claims", "claim_conditions", "claim_shares")
        )
        return self.outputs.task(
            "claims", "steps.claims:write_claims", [*files.values(), *filter(None, [table2])],
            [verdicts, conditions, shares], shares=shares, tuned=self.tuned,
            files=files, table2=table2, reduced=self.reduced,
            settings=list(dict.fromkeys(setting for each in papers for setting in each.settings)),
            verdicts=verdicts, conditions=conditions,
        )  # fmt: skip

    def _summary(self) -> list[Task]:
        files, output = list(self._studies().values()), f"{self.results}/studies/summary.csv"
        task = self.outputs.task(
            "studies_summary", "steps.summary:write_summary", files, [output],
            files=files, output=output, studies=True,
        )  # fmt: skip
        return [task] if files else []

    def _table1(self) -> list[Task]:
        main = self.config.selected.get("main")
        if main is None or main.file or main.network != "random":
            return []
        csv, tex = f"{self.results}/table1.csv", f"{self.pictures}/table1.tex"
        task = self.outputs.task(
            "table1", "steps.table1:write_table1", [], [csv, tex], point=main.point.model_dump(),
            weak_factor=self.config.settings["stated"].weak_factor,
            runs=main.runs, reduced=is_reduced(self.config, "main"), csv=csv, tex=tex,
        )  # fmt: skip
        return [task]

    def _scaling(self) -> list[Task]:
        file, table = self._studies().get("scaling"), f"{self.results}/studies/scaling.csv"
        if file is None:
            return []
        fit = self.outputs.task(
            "scaling_table", "steps.scaling:write_scaling", [file], [table], file=file, output=table
        )
        figure = self._figure(
            "scaling", "scaling:draw_scaling", [table], table=table, tuned=self.tuned,
            reduced=self.reduced,
        )  # fmt: skip
        return [fit, figure]

    def _steps(self) -> list[Task]:
        file = self._studies().get("steps")
        if file is None:
            return []
        settings = self.config.studies["steps"].settings
        titles = {name: self.config.settings[name].change or name for name in settings}
        return [
            self._figure("settings_steps", "settings:draw_steps", [file], file=file, titles=titles)
        ]

    def _constants(self) -> list[Task]:
        studies = []
        for name, file in self._studies("constant_").items():
            study = self.config.studies[name]
            setting, policy = study.settings[0], study.policies[0]
            options = policy_spec(self.config, self.config.settings[setting], policy).options
            if study.varied in options:
                value = options[study.varied]
                studies.append(
                    {"file": file, "setting": setting, "policy": policy, "paper_value": value}
                )
        files = [study["file"] for study in studies]
        figure = self._figure("constants", "settings:draw_constants", files, studies=studies)
        return [figure] if studies else []

    def _hard_instances(self) -> list[Task]:
        files = self._studies("hard_summed_") | self._studies("hard_individual_")
        table = f"{self.results}/studies/hard_instances.csv"
        fit = self.outputs.task(
            "hard_instances", "steps.hard_instances:write_hard_instances", list(files.values()),
            [table], files=list(files.values()), output=table,
        )  # fmt: skip
        figure = self._figure(
            "lower_bounds",
            "lower_bounds:draw_lower_bounds",
            [table],
            table=table,
            reduced=self.reduced,
        )
        return [fit, figure] if files else []

    def _beyond(self) -> list[Task]:
        found = {name: self.outputs.collected(f"beyond_{name}", name) for name in paper.RUNS}
        pairs = {name: list(files.values()) for name, files in found.items() if len(files) == 2}
        files = [file for pair in pairs.values() for file in pair]
        table = f"{self.results}/studies/beyond.csv"
        compare = self.outputs.task(
            "comparison",
            "steps.comparison:write_comparison",
            files,
            [table],
            pairs=pairs,
            output=table,
        )
        figure = self._figure(
            "beyond", "beyond:draw_beyond", [*files, table], pairs=pairs, comparison=table
        )
        return [compare, figure] if pairs else []
