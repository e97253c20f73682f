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
        stamp=lambda wildcards: stamp_for(SUMMARIES[wildcards.table]),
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
        python=cheap_python,
        options=lambda wildcards: as_word(of_studies=wildcards.table != "summary"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.summary"
        " --runs {input.runs:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


rule comparisons:
    """The paired difference of every two policies, at every point."""
    input:
        runs=lambda _: runs_of(CONFIG.selected),
        stamp=lambda _: stamp_for(CONFIG.selected),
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
        python=cheap_python,
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.comparisons"
        " --runs {input.runs:q} --output {output:q} 2> {log:q}"


rule table1:
    """Table 1: the bounds, and their values on Figure 1's networks."""
    input:
        stamp=STAMP,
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
        python=cheap_python,
        options=refusing()(lambda _: step_options.table1(JOBS)),
    message:
        "Table 1"
    shell:
        "{params.python} -m netbandit.replication.tables.table1"
        " --options {params.options:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule table2:
    """Table 2: the size and sparsity of the villages."""
    input:
        villages=f"{RESULTS}/networks/villages.npz",
        stamp=STAMP,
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
        python=cheap_python,
    message:
        "Table 2"
    shell:
        "{params.python} -m netbandit.replication.tables.table2"
        " --villages {input.villages:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule regret_table:
    """The LaTeX table that goes with an experiment's figure."""
    input:
        runs=lambda wildcards: experiment_runs(CONFIG.figures[wildcards.figure]),
        stamp=STAMP,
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
        python=cheap_python,
        options=lambda w: as_word(per_person=CONFIG.selected[CONFIG.figures[w.figure]].per_person),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.regret"
        " --runs {input.runs:q}"
        " --setting {wildcards.setting} --options {params.options:q} --output {output:q} 2> {log:q}"


rule study_table:
    """A table beyond the paper's: one of STUDY_TABLES."""
    input:
        runs=lambda wildcards: runs_of(STUDY_TABLES[wildcards.study]),
        stamp=lambda wildcards: stamp_for(STUDY_TABLES[wildcards.study]),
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
        python=cheap_python,
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.{wildcards.study}"
        " --runs {input.runs:q}"
        " --output {output:q} 2> {log:q}"
