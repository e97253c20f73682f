# Targets outside the default run.

COMPARISONS = [f"solver_{name}" for name in [*CONFIG.solver_study.horizons, "states"]]


# Search one policy's grid: at Figure 1's point, at another size, on villages, or in a league's case.
use rule measure_rates as try_constants with:
    wildcard_constraints:
        job="(tuning|league_[^/]+/search)_[^/]+",
    params:
        step=step("steps.tuning"),


rule tune:
    """Choose each policy's best constants, and write them as a config."""
    input:
        searches=searches,
        records=RECORDS,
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
        python=python,
        step=step("tables.tuned"),
    message:
        "Choosing the constants"
    shell:
        "{params.python} -m {params.step} --searches {input.searches:q}"
        " --output {output:q} 2> {log:q}"


# Compare the baseline's flip search with an exact solver.
use rule measure_rates as compare_solvers with:
    wildcard_constraints:
        job=one_of(COMPARISONS),
    params:
        step=step("steps.solver_study"),


rule solver_study:
    """Every comparison of the baseline's solvers."""
    input:
        expand(f"{RESULTS}/studies/{{job}}.csv", job=COMPARISONS),
