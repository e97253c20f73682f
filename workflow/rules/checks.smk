# The checks of the paper's theorems and claims, and of our own solvers.

RATE_JOBS = [f"rates_{policy}" for policy in CONFIG.rates.horizons]
RATE_POINTS = expand(f"{RESULTS}/studies/{{job}}.csv", job=RATE_JOBS)
SHARP_JOBS = [f"sharp_{name}" for name in studies.SHARP] if CONFIG.rates.sharp else []
SHARP_POINTS = expand(f"{RESULTS}/studies/{{job}}.csv", job=SHARP_JOBS)


rule measure_rates:
    """Measure one policy's worst regret over the size of the effects, as T, d and s vary."""
    input:
        plan=unless_forced("measure_rates", lambda wildcards: plan_file(f"studies/{wildcards.job}")),
    output:
        f"{RESULTS}/studies/cases/{{job}}/{{digest}}/table.csv",
    log:
        f"{RESULTS}/logs/studies/{{job}}/{{digest}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/{{job}}/{{digest}}.tsv"
    wildcard_constraints:
        job=one_of(RATE_JOBS),
    priority: 40
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: plan.request(*named_job(wildcards))["mem_mb"],
        runtime=lambda wildcards: plan.request(*named_job(wildcards))["runtime"],
        gurobi=lambda wildcards: plan.request(*named_job(wildcards))["gurobi"],
    params:
        python=python,
        step="rates",
        options=lambda wildcards: as_word(**named_job(wildcards)[0].options),
    message:
        "Playing {wildcards.job}"
    shell:
        "{params.python} -m netbandit.replication.steps.{params.step}"
        " --plan {input.plan:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


# The same with the best constants at each point, as d and the column profile vary.
use rule measure_rates as measure_sharp_rates with:
    input:
        plan=unless_forced(
            "measure_sharp_rates", lambda wildcards: plan_file(f"studies/{wildcards.job}")
        ),
    wildcard_constraints:
        job=one_of(SHARP_JOBS),
    params:
        step="sharp_rates",


rule study_result:
    """Give a study's table its plain name."""
    input:
        table=lambda wildcards: study_tables(wildcards.job)[0],
        ancient_inputs=lambda wildcards: ancient_inputs(f"studies/{wildcards.job}"),
        stamp=stamp_of("study_result"),
    output:
        f"{RESULTS}/studies/{{job}}.csv",
    log:
        f"{RESULTS}/logs/studies/{{job}}.log",
    wildcard_constraints:
        job=one_of(JOBS.studies),
    localrule: True
    message:
        "Writing {output}"
    run:
        write_text(output[0], Path(input.table).read_text(encoding="utf-8"))
        write_receipts(output, input.stamp)


rule rate_tables:
    """Fit the exponents, and test them against Table 1's upper bounds."""
    input:
        points=RATE_POINTS,
        sharp=SHARP_POINTS,
        stamp=stamp_of("rate_tables"),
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
        python=cheap_python,
    message:
        "Testing the rates"
    shell:
        "{params.python} -m netbandit.replication.tables.rates"
        " --points {input.points:q} --sharp {input.sharp:q}"
        " --exponents {output.exponents:q} --tests {output.tests:q} 2> {log:q}"


rule rates:
    """Run the study of Table 1's rates, and draw its figure."""
    input:
        points=RATE_POINTS,
        sharp=SHARP_POINTS,
        tables=f"{RESULTS}/studies/rate_tests.csv",
        stamp=stamp_of("rates"),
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
        python=cheap_python,
        style=style_option,
        options=lambda _: step_options.rates(CONFIG),
    message:
        "Drawing the rates"
    shell:
        "{params.python} -m netbandit.replication.figures.rates"
        " --points {input.points:q} --sharp {input.sharp:q}"
        " --options {params.options:q} --png {output.png:q}"
        " --pdf {output.pdf:q} --style {params.style:q} 2> {log:q}"


rule solver_check:
    """Check the flip search against Gurobi, if it is licensed, and our Lasso against cvxpy."""
    input:
        stamp=stamp_of("solver_check"),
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
        python=cheap_python,
        options=refusing()(lambda _: step_options.solver_check(CONFIG)),
    message:
        "Checking our solvers against Gurobi and cvxpy"
    shell:
        "{params.python} -m netbandit.replication.steps.solver_check"
        " --options {params.options:q}"
        " --output {output:q} 2> {log:q}"


rule claims:
    """Judge each of the paper's claims under each setting, by the rules of docs/methods.md."""
    input:
        runs=lambda _: runs_of(studies.EVIDENCE),
        table2=lambda _: [f"{RESULTS}/table2.csv"] if has_villages() else [],
        rates=[f"{RESULTS}/studies/rate_tests.csv"] if CONFIG.wants("rates") else [],
        stamp=stamp_of("claims", village_stamp),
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
        python=cheap_python,
        options=lambda _: step_options.claims(CONFIG),
    message:
        "Judging the claims"
    shell:
        "{params.python} -m netbandit.replication.claims.verdicts"
        " --runs {input.runs:q}"
        " --table2 {input.table2:q} --rates {input.rates:q} --options {params.options:q}"
        " --verdicts {output.verdicts:q} --conditions {output.conditions:q}"
        " --shares {output.shares:q} 2> {log:q}"
