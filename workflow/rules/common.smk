# The config, and the functions that the rules use to name their files.

import atexit
import time

from snakemake.exceptions import IncompleteCheckpointException

from netbandit.basics.files import write_text
from netbandit.basics.imports import content_digest, package_files
from netbandit.basics.mappings import as_json
from netbandit.basics.receipts import is_fresh, write_receipts
from netbandit.errors import InputError
from netbandit.replication import paper
from netbandit.replication.config import studies
from netbandit.replication.config.departures import misspelled_drops, overruled
from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import launching, plan, stamps, step_options, village_supply
from netbandit.replication.planning.jobs import ON_VILLAGES, Jobs
from netbandit.replication.planning.launching import refusing
from netbandit.replication.planning.outdated import list_outdated
from netbandit.replication.planning.progress import announce, answer
from netbandit.replication.planning.step_options import as_word
from netbandit.replication.steps.running import (
    CODE_VARIABLE,
    STAMP_VARIABLE,
    reduce_garbage_collection,
)
from netbandit.replication.storage import FORMAT_VERSION

reduce_garbage_collection()
with refusing():  # all experiments are planned here, so that a refusal comes before any job
    OVERRIDES = launching.overrides(workflow, config)
    CONFIG = load_config(OVERRIDES)
    JOBS = Jobs(CONFIG)
    launching.warn(
        [*overruled(CONFIG), *misspelled_drops(CONFIG), *launching.gurobi_estimate(JOBS)]
    )
    launching.warn(launching.unused_in_tuning(CONFIG))
    CODE = content_digest(package_files())
    # One of these is an input of every cheap step, through `stamp_of`.
    STAMP = local(stamps.stamp_name(JOBS, CODE))
    STAMP_WITHOUT_VILLAGES = local(f"{STAMP}-without-villages")
launching.limit_licences(workflow)
RESULTS, FIGURES = CONFIG.folder("results"), CONFIG.folder("paper_figs")
ENVIRONMENT = str(HERE / "envs" / "environment.yaml")
IN_CONDA = "CONDA" in [method.name for method in workflow.deployment_settings.deployment_method]
announce(results=str(Path(RESULTS).resolve()), figures=str(Path(FIGURES).resolve()))


def python(wildcards, resources):
    """Return the command that starts Python for an expensive step.

    Snakemake does not track a parameter that takes `resources`, so a moved Python reruns nothing.
    """
    return launching.python_command(IN_CONDA, {})


def cheap_python(wildcards, input, resources):
    """Return the command for a cheap step, with its stamp and the digest that the code must keep."""
    stamp = next((file for file in input if file in (STAMP, STAMP_WITHOUT_VILLAGES)), "")
    variables = {CODE_VARIABLE: CODE, STAMP_VARIABLE: stamp}
    return launching.python_command(IN_CONDA, variables)


def style_option(wildcards):
    """Return the value of `--style`, for a step that draws or labels."""
    return step_options.style(CONFIG)


def outputs_of(rule, wildcards):
    return [str(file).format(**wildcards) for file in getattr(rules, rule).output]


def stamp_of(rule, choose=lambda wildcards: STAMP):
    """Return the input that has a cheap rule run again, unless its outputs' receipts are fresh."""

    def stamp(wildcards):
        file = local(str(choose(wildcards)))  # a copy, since `ancient` marks what it is given
        are_fresh = all(is_fresh(Path(output), file) for output in outputs_of(rule, wildcards))
        return ancient(file) if are_fresh else file

    return stamp


def unless_forced(rule, files, made_by=None):
    """Return an expensive rule's input, whose date counts only if it or `made_by` is forced.

    If an `ancient` input is made again, Snakemake overlooks that the job behind it is forced.
    """

    def inputs(wildcards):
        # A `module` may have changed the names.
        names = [getattr(rules, name).rule.name for name in (rule, made_by) if name]
        is_forced = launching.is_forced(workflow, names, outputs_of(rule, wildcards))
        return files(wildcards) if is_forced else ancient(files(wildcards))

    return inputs


def one_of(names):
    """Return a wildcard's constraint that allows only these names."""
    return "|".join(names) or "(?!)"


def prefix():
    """Return what a Snakemake `module` puts before every path."""
    return str(rules.resolved_config.output[0]).removesuffix(f"{RESULTS}/config.json")


@refusing()
def village_stamp(wildcards=None):
    """Return the stamp that says whether there are villages, after any download."""
    if village_supply.village_location(CONFIG, prefix()):
        return STAMP
    if CONFIG.villages.download:
        checkpoints.download_villages.get()
    return STAMP_WITHOUT_VILLAGES


def has_villages():
    """Tell whether there are villages. A download counts as one, so all jobs are known at once."""
    try:
        return village_stamp() == STAMP
    except IncompleteCheckpointException:
        return True


@refusing()
def village_location(wildcards):
    """Return the folder or zip with the villages. Checksums fix its content, so it is no input."""
    if not (has_villages() or CONFIG.villages.download):
        raise InputError(village_supply.absence_notice(CONFIG, prefix(), []))
    return village_supply.village_location(CONFIG, prefix())


def tell_of_absent_villages():
    if workflow.dag and any(STAMP_WITHOUT_VILLAGES in job.input for job in workflow.dag.jobs):
        file = Path(rules.download_villages.output[0])
        failures = file.read_text().splitlines() if file.exists() else []
        print(
            f"\nNOTICE: {village_supply.absence_notice(CONFIG, prefix(), failures)}",
            file=sys.stderr,
        )


def stamp_for(names):
    """Return the stamp for a step that reads these experiments."""
    return village_stamp() if CONFIG.on_villages & set(names) else STAMP


def included(names):
    """Return those of these experiments and studies that this run can build."""
    known = [name for name in CONFIG.selected | CONFIG.league_cases if name in names]
    return [name for name in known if name not in CONFIG.on_villages or has_villages()]


@refusing()
def league_cases():
    """Return the league's cases that this run can play."""
    if CONFIG.league.version == 1:
        raise InputError(
            "league.version: version 1 is withdrawn, since its rivals were not tuned in each case; "
            "remove that key to play version 2"
        )
    return included(CONFIG.league_cases)


def plan_file(plan):
    return f"{RESULTS}/cases/{plan}.json"


def study_table(study, digest):
    return f"{RESULTS}/studies/cases/{study}/{digest}/table.csv"


def study_tables(study):
    return [study_table(study, job.digest) for job in jobs_of(f"studies/{study}")]


def ancient_inputs(*plans):
    """Return the `ancient` inputs of these plans' jobs.

    When one is made again, Snakemake checks no job behind it for other changes. The cheap step that
    follows therefore names them too, so that it is redone and asks for any run that is missing.
    """
    files = [file for plan in plans for job in jobs_of(plan) for file in matrices(job)]
    return [*map(plan_file, plans), *dict.fromkeys(files)]


def search_files(*studies):
    """Return the tables of these searches, and all that lies behind them."""
    tables = [table for study in studies for table in study_tables(study)]
    return tables + ancient_inputs(*(f"studies/{study}" for study in studies))


def search_folder(wildcards):
    """Return the folder of an experiment's searches, whose files could overflow a command line."""
    return f"{prefix()}{RESULTS}/studies/cases/tuning/{wildcards.experiment}"


def is_on_villages(search):
    return search == ON_VILLAGES or search.partition("/")[2] in CONFIG.on_villages


def searches_under(folder):
    """Return the plans of searches under `tuning/` or `league/` that this run can play."""
    names = [name for name in JOBS.searches if name.startswith(folder)]
    return [name for name in names if not is_on_villages(name) or has_villages()]


def search_stamp(folder):
    """Return the stamp for a step that reads the searches under `tuning/` or `league/`."""
    names = [name for name in JOBS.searches if name.startswith(folder)]
    return village_stamp() if any(map(is_on_villages, names)) else STAMP


def runs_of(names):
    """Return the collected runs of those of these experiments that this run can build."""
    return [f"{RESULTS}/experiments/{name}.parquet" for name in included(names)]


@refusing()
def experiment_runs(name):
    CONFIG.experiment(name)  # refuses what the config leaves out
    return f"{RESULTS}/experiments/{name}.parquet"


def matrices(job):
    return [f"{RESULTS}/networks/{file}" for file in job.matrix_files]


def pictures(stems):
    return [f"{FIGURES}/{stem}.{suffix}" for stem in stems for suffix in ("pdf", "png")]


def regret_and_measure_stems(*names):
    """Return SETTING/FIGURE for these experiments' figures of regret and of their measures."""
    return CONFIG.figure_stems(*names) + CONFIG.measure_stems(*names)


def regret_tables(*names):
    return [f"{FIGURES}/{stem}.tex" for stem in regret_and_measure_stems(*names)]


def constants_tables(*names):
    return [f"{FIGURES}/{stem}_constants.tex" for stem in CONFIG.figure_stems(*names)]


def figure_files(name):
    """Return the outputs of one of the paper's figures."""
    stems, caption = regret_and_measure_stems(name), "../report/figure.rst"
    pngs = [report(f"{FIGURES}/{s}.png", caption, "Figures", s.split("/")[0]) for s in stems]
    pdfs = [f"{FIGURES}/{stem}.pdf" for stem in stems]
    return dict(png=pngs, pdf=pdfs, tex=regret_tables(name), constants=constants_tables(name))


def runs_needed(catalogue):
    """Return the experiments of which each entry needs one. `beyond` needs runs of its own."""
    return {
        name: studies.BEYOND if name in ("beyond", "studies/beyond") else experiments
        for name, experiments in catalogue.items()
    }


def with_runs(catalogue):
    """Return the catalogue's entries for which this run has something to show."""
    return [name for name, experiments in runs_needed(catalogue).items() if included(experiments)]


def papers_outputs(wildcards):
    """Return the files of Tables 1 and 2 and Figures 1 to 5, as far as this run can build them."""
    built = {"table1": CONFIG.figure_1, "table2": has_villages()}
    tables = [name for name in built if built[name]]
    drawn = included(set(paper.RUNS) & set(CONFIG.figures.values()))
    files = [
        *(f"{RESULTS}/{name}.csv" for name in tables),
        *pictures(regret_and_measure_stems(*drawn)),
    ]
    return files + [f"{FIGURES}/{name}.tex" for name in tables] + regret_tables(*drawn)


def tables_and_figures(wildcards):
    """Return all the files that the report shows."""
    tables = ["summary", "claims", "claim_conditions", "claim_shares", "comparisons"]
    tables += with_runs(STUDY_TABLES)
    stems = regret_and_measure_stems(*included(CONFIG.figures.values())) + with_runs(STUDY_FIGURES)
    stems += with_runs(CONFIG.overviews)
    if included(CONFIG.studies):
        tables.append("studies/summary")
    if CONFIG.wants("rates"):
        tables += ["studies/rates", "studies/rate_tests"]
        stems.append("rates")
    if CONFIG.wants("solver_check"):
        tables.append("studies/solver_check")
    files = papers_outputs(wildcards) + [f"{RESULTS}/{name}.csv" for name in tables]
    return list(dict.fromkeys(files + pictures(stems)))


def every_output(wildcards):
    """Return all the files of the default target."""
    ready = [f"{RESULTS}/figures.txt"] if included(paper.RUNS) else []
    drawn = included(CONFIG.figures.values())
    latex = regret_tables(*drawn) + constants_tables(*drawn)
    names = ["constants.csv", "slopes.csv", "timings.csv", "report.html"]
    rest = [f"{RESULTS}/{name}" for name in names]
    return [*tables_and_figures(wildcards), *latex, *ready, *rest]


def write_figure_list(input, output):
    write_text(output[0], "".join(f"{file}\n" for file in input.files))
    write_receipts(output, input.stamp)
    print(f"note: the paper's own tables and figures are ready in {FIGURES}/", flush=True)


@refusing()
def outdated_files():
    folders = Path(prefix() + RESULTS), Path(prefix() + FIGURES)
    return list_outdated(OVERRIDES, *folders, runs_needed(STUDY_TABLES), runs_needed(STUDY_FIGURES))


# Each of these gives one message where Snakemake would give a traceback.
named_job = refusing()(JOBS.named_by)
jobs_of = refusing()(JOBS.of_plan)
atexit.register(tell_of_absent_villages)  # `onsuccess` is skipped when there is nothing to do
