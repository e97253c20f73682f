# The checks of the paper's theorems and claims, and of our own solvers.

RATE_JOBS = [f"rates_{policy}" for policy in CONFIG.rates.horizons]
RATE_POINTS = expand(f"{RESULTS}/studies/{{job}}.csv", job=RATE_JOBS)
SHARP_JOBS = [f"sharp_{name}" for name in studies.SHARP] if CONFIG.rates.sharp else []
SHARP_POINTS = expand(f"{RESULTS}/studies/{{job}}.csv", job=SHARP_JOBS)


rule study_cases:
    """What one job of the rates, the tuning or the solver study plays."""
    output:
        f"{RESULTS}/studies/cases/{{job}}/{{digest}}/cases.json",
    log:
        f"{RESULTS}/logs/cases/{{job}}/{{digest}}.log",
    priority: 300
    localrule: True
    message:
        "Writing {output}"
    run:
        write_cases(output[0], study_job(wildcards.job).cases)


rule measure_rates:
    """One policy's worst regret over the size of the effects, as T, d and s vary."""
    input:
        cases=study_cases,
        matrices=lambda wildcards: matrices(study_job(wildcards.job).cases),
        records=RECORDS,
    output:
        f"{RESULTS}/studies/{{job}}.csv",
    log:
        f"{RESULTS}/logs/studies/{{job}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/{{job}}.tsv"
    wildcard_constraints:
        job=one_of(RATE_JOBS),
    priority: 40
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: plan.request(*study_work(wildcards))["mem_mb"],
        runtime=lambda wildcards: plan.request(*study_work(wildcards))["runtime"],
        gurobi=lambda wildcards: plan.request(*study_work(wildcards))["gurobi"],
    params:
        python=python,
        step=step("steps.rates"),
        options=lambda wildcards: options(**study_job(wildcards.job).options),
    message:
        "Playing {wildcards.job}"
    shell:
        "{params.python} -m {params.step} --cases {input.cases:q} --matrices {input.matrices:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


# The same with the best constants at each point, as d and the column profile vary.
use rule measure_rates as measure_sharp_rates with:
    wildcard_constraints:
        job=one_of(SHARP_JOBS),
    params:
        step=step("steps.sharp_rates"),


rule rate_tables:
    """The exponents, and their test against Table 1's upper bounds."""
    input:
        points=RATE_POINTS,
        sharp=SHARP_POINTS,
        records=RECORDS,
    output:
        exponents=f"{RESULTS}/studies/rates.csv",
        tests=f"{RESULTS}/studies/rate_tests.csv",
    log:
        f"{RESULTS}/logs/studies/rates.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/rates.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("tables.rates"),
    message:
        "Testing the rates"
    shell:
        "{params.python} -m {params.step} --points {input.points:q} --sharp {input.sharp:q}"
        " --exponents {output.exponents:q} --tests {output.tests:q} 2> {log:q}"


rule rates:
    """The study of Table 1's rates, with its figure."""
    input:
        points=RATE_POINTS,
        sharp=SHARP_POINTS,
        tables=f"{RESULTS}/studies/rate_tests.csv",
        records=RECORDS,
    output:
        png=report(f"{FIGURES}/rates.png", "../report/rates.rst", "Figures", "studies"),
        pdf=f"{FIGURES}/rates.pdf",
    log:
        f"{RESULTS}/logs/figures/rates.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/rates.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        style=STYLE,
        step=step("figures.rates"),
        options=lambda _: options(reduced=CONFIG.preset != "full", changed=rates_changed()),
    message:
        "Drawing the rates"
    shell:
        "env {params.style:q} {params.python} -m {params.step} --points {input.points:q} --sharp {input.sharp:q}"
        " --options {params.options:q} --png {output.png:q}"
        " --pdf {output.pdf:q} 2> {log:q}"


rule solver_check:
    """The flip search against Gurobi, and our Lasso against cvxpy. It needs no licence to end."""
    input:
        records=RECORDS,
    output:
        f"{RESULTS}/studies/solver_check.csv",
    log:
        f"{RESULTS}/logs/studies/solver_check.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/solver_check.tsv"
    priority: 10
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        gurobi=1,
    params:
        python=python,
        step=step("steps.solver_check"),
        options=options(seed=CONFIG.point.seed, **CONFIG.solver_check.model_dump()),
    message:
        "Checking our solvers against Gurobi and cvxpy"
    shell:
        "{params.python} -m {params.step} --options {params.options:q}"
        " --output {output:q} 2> {log:q}"


rule claims:
    """Judge each of the paper's claims under each setting, by the rules of docs/claims.md."""
    input:
        runs=lambda _: runs_of(studies.EVIDENCE),
        table2=lambda _: [f"{RESULTS}/table2.csv"] if has_villages() else [],
        rates=[f"{RESULTS}/studies/rate_tests.csv"] if CONFIG.wants("rates") else [],
        records=RECORDS,
    output:
        verdicts=report(f"{RESULTS}/claims.csv", "../report/claims.rst", "Tables"),
        conditions=f"{RESULTS}/claim_conditions.csv",
        shares=f"{RESULTS}/claim_shares.csv",
    log:
        f"{RESULTS}/logs/claims.log",
    benchmark:
        f"{RESULTS}/benchmarks/claims.tsv"
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("claims.verdicts"),
        options=lambda _: options(
            settings=CONFIG.judged_traits,
            theory=CONFIG.rates.setting,
            theory_changed=rates_changed() if CONFIG.wants("rates") else [],
            reduced=CONFIG.preset != "full",
        ),
    message:
        "Judging the claims"
    shell:
        "{params.python} -m {params.step} --runs {input.runs:q}"
        " --table2 {input.table2:q} --rates {input.rates:q} --options {params.options:q}"
        " --verdicts {output.verdicts:q} --conditions {output.conditions:q}"
        " --shares {output.shares:q} 2> {log:q}"
