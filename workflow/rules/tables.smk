# A study's table is made by replication/tables/<name>.py, from the runs named here.
STUDY_TABLES = {
    "scaling": ["scaling"],
    "growth": ["long_horizon"],
    "hard_instances": studies.HARD,
    "beyond": [*studies.BEYOND, *paper.RUNS],
}
SUMMARIES = {"summary": CONFIG.experiments, "studies/summary": CONFIG.studies}


rule summary:
    """Mean and spread of final regret at every point, for the experiments or for the studies."""
    input:
        runs=lambda wildcards: runs_of(SUMMARIES[wildcards.table]),
        records=RECORDS,
    output:
        report(f"{RESULTS}/{{table}}.csv", "../report/summary.rst", "Tables"),
    log:
        f"{RESULTS}/logs/{{table}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{table}}.tsv"
    wildcard_constraints:
        table=one_of(SUMMARIES),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("tables.summary"),
        options=lambda wildcards: options(of_studies=wildcards.table != "summary"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m {params.step} --runs {input.runs:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


rule comparisons:
    """The paired difference of every two policies, at every point."""
    input:
        runs=lambda _: runs_of(CONFIG.selected),
        records=RECORDS,
    output:
        f"{RESULTS}/comparisons.csv",
    log:
        f"{RESULTS}/logs/comparisons.log",
    benchmark:
        f"{RESULTS}/benchmarks/comparisons.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("tables.comparisons"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m {params.step} --runs {input.runs:q} --output {output:q} 2> {log:q}"


rule table1:
    """Table 1: the bounds, and their values on Figure 1's networks."""
    input:
        records=RECORDS,
    output:
        csv=report(f"{RESULTS}/table1.csv", "../report/table1.rst", "Tables"),
        tex=f"{FIGURES}/table1.tex",
    log:
        f"{RESULTS}/logs/table1.log",
    benchmark:
        f"{RESULTS}/benchmarks/table1.tsv"
    priority: 99
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("tables.table1"),
        options=table1_options,
    message:
        "Table 1"
    shell:
        "{params.python} -m {params.step} --options {params.options:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule table2:
    """Table 2: the size and sparsity of the villages."""
    input:
        villages=f"{RESULTS}/networks/villages.npz",
        records=RECORDS,
    output:
        csv=report(f"{RESULTS}/table2.csv", "../report/table2.rst", "Tables"),
        tex=f"{FIGURES}/table2.tex",
    log:
        f"{RESULTS}/logs/table2.log",
    benchmark:
        f"{RESULTS}/benchmarks/table2.tsv"
    priority: 99
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=step("tables.table2"),
    message:
        "Table 2"
    shell:
        "{params.python} -m {params.step} --villages {input.villages:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule regret_table:
    """The LaTeX table that goes with an experiment's figure."""
    input:
        runs=lambda wildcards: experiment_runs(CONFIG.figures[wildcards.figure])(wildcards),
        records=RECORDS,
    output:
        f"{FIGURES}/{{setting}}/{{figure}}.tex",
    log:
        f"{RESULTS}/logs/tables/{{setting}}/{{figure}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/tables/{{setting}}/{{figure}}.tsv"
    wildcard_constraints:
        setting=one_of(CONFIG.settings),
        figure=one_of(CONFIG.figures),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        style=style(labels=CONFIG.style.labels),
        step=step("tables.regret"),
        options=lambda w: options(per_person=CONFIG.selected[CONFIG.figures[w.figure]].per_person),
    message:
        "Writing {output}"
    shell:
        "env {params.style:q} {params.python} -m {params.step} --runs {input.runs:q}"
        " --setting {wildcards.setting} --options {params.options:q} --output {output:q} 2> {log:q}"


rule study_table:
    """A table beyond the paper's: one of STUDY_TABLES."""
    input:
        runs=lambda wildcards: runs_of(STUDY_TABLES[wildcards.study]),
        records=RECORDS,
    output:
        f"{RESULTS}/studies/{{study}}.csv",
    log:
        f"{RESULTS}/logs/studies/{{study}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/studies/{{study}}.tsv"
    wildcard_constraints:
        study=one_of(STUDY_TABLES),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        step=lambda wildcards: step(f"tables.{wildcards.study}"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m {params.step} --runs {input.runs:q}" " --output {output:q} 2> {log:q}"
