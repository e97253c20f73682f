# Each table, with the experiments whose runs it is made from.
SUMMARIES = {
    "summary": CONFIG.experiments,
    "studies/summary": CONFIG.studies,
    "timings": CONFIG.selected,
}
STUDY_TABLES = {
    "studies/scaling": ["scaling"],
    "studies/growth": ["long_horizon"],
    "studies/hard_instances": studies.HARD,
    "studies/beyond": [*studies.BEYOND, *paper.RUNS],
}
TABLES = STUDY_TABLES | {
    "comparisons": CONFIG.selected,
    "constants": CONFIG.selected,
    "slopes": [name for name, experiment in CONFIG.selected.items() if experiment.axes == "log"],
}
# Those that replication/tables/sweeps.py does not make.
TABLE_MODULES = {"comparisons": "comparisons", "constants": "constants", "studies/beyond": "beyond"}


rule summary:
    """Write final regret at every point of the experiments or the studies, or the running times."""
    input:
        runs=lambda wildcards: runs_of(SUMMARIES[wildcards.table]),
        seconds=lambda wildcards: [
            f"{RESULTS}/benchmarks/seconds/{name}.json"
            for name in included(SUMMARIES[wildcards.table])
        ],
        stamp=stamp_of("summary", lambda wildcards: stamp_for(SUMMARIES[wildcards.table])),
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
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.summary"
        " --runs {input.runs:q} --seconds {input.seconds:q} --output {output:q} 2> {log:q}"


rule table:
    """Write one of TABLES: the paired differences, the constants, the slopes, or a study's table."""
    input:
        runs=lambda wildcards: runs_of(TABLES[wildcards.table]),
        stamp=stamp_of("table", lambda wildcards: stamp_for(TABLES[wildcards.table])),
    output:
        f"{RESULTS}/{{table}}.csv",
    log:
        f"{RESULTS}/logs/{{table}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{table}}.tsv"
    wildcard_constraints:
        table=one_of(TABLES),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
        module=lambda wildcards: TABLE_MODULES.get(wildcards.table, "sweeps"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.{params.module}"
        " --runs {input.runs:q} --output {output:q} 2> {log:q}"


rule table1:
    """Write Table 1: the bounds, and their values on Figure 1's networks."""
    input:
        stamp=stamp_of("table1"),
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
        options=refusing()(lambda _: step_options.table1(CONFIG)),
    message:
        "Table 1"
    shell:
        "{params.python} -m netbandit.replication.tables.table1"
        " --options {params.options:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule table2:
    """Write Table 2: the size and sparsity of the villages."""
    input:
        villages=f"{RESULTS}/networks/villages.npz",
        stamp=stamp_of("table2"),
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
