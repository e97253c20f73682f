# Targets outside the default run.

COMPARISONS = [f"solver_{name}" for name in [*CONFIG.solver_study.horizons, "states"]]


rule tune:
    """Write the winners of the searches as a config."""
    input:
        searches=lambda _: search_files(*searches_under("tuning/")),
        plans=lambda _: [plan_file(f"studies/{name}") for name in searches_under("tuning/")],
        stamp=stamp_of("tune", lambda _: search_stamp("tuning/")),
    output:
        f"{RESULTS}/studies/tuned.yaml",
    log:
        f"{RESULTS}/logs/studies/tuned.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/tuned.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
        folder=lambda _: f"{prefix()}{RESULTS}/studies/cases",
    message:
        "Choosing the constants"
    shell:
        "{params.python} -m netbandit.replication.tables.tuned"
        " --plans {input.plans:q} --folder {params.folder:q}"
        " --output {output:q} 2> {log:q}"


# The same in each case of the league.
use rule tune as tune_league with:
    input:
        searches=lambda _: league_cases() and search_files(*searches_under("league/")),
        plans=lambda _: [plan_file(f"studies/{name}") for name in searches_under("league/")],
        stamp=stamp_of("tune_league", lambda _: search_stamp("league/")),
    output:
        f"{RESULTS}/studies/league_constants.yaml",
    log:
        f"{RESULTS}/logs/studies/league_constants.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/league_constants.tsv"


localrules:
    tune_league,


# Compare the baseline's flip search with an exact solver.
use rule measure_rates as compare_solvers with:
    input:
        plan=unless_forced(
            "compare_solvers", lambda wildcards: plan_file(f"studies/{wildcards.job}")
        ),
    wildcard_constraints:
        job=one_of(COMPARISONS),
    params:
        step="solver_study",


rule solver_study:
    """Run every comparison of the baseline's solvers."""
    input:
        expand(f"{RESULTS}/studies/{{job}}.csv", job=COMPARISONS),


rule outdated:
    """List the runs, figures and tables that this config and code no longer use or make."""
    log:
        f"{RESULTS}/logs/outdated.log",
    localrule: True
    message:
        "Looking for outdated files"
    run:
        answer(outdated_files())
