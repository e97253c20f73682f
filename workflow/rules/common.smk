# The config, the plan, and the few words that the rules are written in.

from fnmatch import fnmatchcase

from netbandit.replication import paper
from netbandit.replication.planning.optional import solver_job, tuning_job
from netbandit.replication.planning.rows import is_reduced
from netbandit.replication.report.provenance import commit
from netbandit.replication.session import Session
from netbandit.replication.storage import FORMAT_VERSION

# The session reads config/config.yaml itself, so `config` holds only the user's overrides.
SESSION = Session(workflow, config)
CONFIG, PLAN = SESSION.config, SESSION.plan
RESULTS, FIGURES = CONFIG.folder("results"), CONFIG.folder("paper_figs")
ENVIRONMENT = str(HERE / "envs" / "environment.yaml")
options, sources = SESSION.options, SESSION.sources


def python(wildcards, resources):
    """Snakemake does not track a parameter that takes `resources`, so moving Python reruns nothing."""
    return SESSION.python


def has_villages():
    """Waits for the download, if one is due."""
    return SESSION.has_villages(lambda: checkpoints.download_villages.get().output[0])


def included(*patterns):
    """The experiments and studies with such names that this run can build."""
    return [
        name
        for name, experiment in CONFIG.selected.items()
        if any(fnmatchcase(name, pattern) for pattern in patterns)
        and (experiment.network != "villages" or has_villages())
    ]


def runs_of(*patterns):
    return [f"{RESULTS}/experiments/{name}.parquet" for name in included(*patterns)]


def pictures(*stems):
    return [f"{FIGURES}/{stem}.{suffix}" for stem in stems for suffix in ("pdf", "png")]


def figure_stems(name):
    """An experiment's figure under each of its settings."""
    experiment = SESSION.experiment(name)
    return [f"{setting}/{experiment.figure or name}" for setting in experiment.settings]


def figure_options(figure):
    name = CONFIG.figures[figure]
    experiment = CONFIG.selected[name]
    title = experiment.title or name
    return dict(title=title, plot=experiment.plot, per_person=experiment.per_person)


def studies(catalogue):
    """The entries for which this run has something to show. `beyond` needs runs of its own."""
    return [
        name
        for name, kinds in catalogue.items()
        if included(*kinds[: 1 if "beyond_*" in kinds else None])
    ]


def figures():
    drawn = [stem for name in included(*CONFIG.figures.values()) for stem in figure_stems(name)]
    return pictures(*drawn, *studies(STUDY_FIGURES))


def tables():
    names = ["summary", "claims", "claim_conditions", "claim_shares"]
    names += ["table1"] * bool(CONFIG.figure_1) + ["table2"] * has_villages()
    names += ["studies/summary"] * bool(included(*CONFIG.studies))
    names += [f"studies/{name}" for name in studies(STUDY_TABLES)]
    latex = [f"{FIGURES}/{name}.tex" for name in names if name.startswith("table")]
    return [f"{RESULTS}/{name}.csv" for name in names] + latex


def one_of(names):
    """A wildcard's constraint."""
    return "|".join(names) or "(?!)"


def block(wildcards):
    return SESSION.block(f"{wildcards.policy}/{wildcards.block}")
