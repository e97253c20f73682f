# A study's table is made by replication/tables/<name>.py, from the runs named here.
STUDY_TABLES = {
    "scaling": ["scaling"],
    "growth": ["long_horizon"],
    "hard_instances": ["hard_summed_*", "hard_individual_*"],
    "beyond": ["beyond_*", *paper.RUNS],
}
SUMMARIES = {"summary": CONFIG.experiments, "studies/summary": CONFIG.studies}


rule summary:
    """Mean and spread of final regret at every point, for the experiments or for the studies."""
    input:
        runs=lambda wildcards: runs_of(*SUMMARIES[wildcards.table]),
        code=sources("replication/tables/summary.py"),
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
        code=digest("replication/tables/summary.py"),
        options=lambda wildcards: options(of_studies=wildcards.table != "summary"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.summary --runs {input.runs:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"


rule table1:
    """Table 1: the bounds, and their values on Figure 1's networks."""
    input:
        code=sources("replication/tables/table1.py"),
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
        code=digest("replication/tables/table1.py"),
        options=table1_options,
    message:
        "Table 1"
    shell:
        "{params.python} -m netbandit.replication.tables.table1 --options {params.options:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule table2:
    """Table 2: the size and sparsity of the villages."""
    input:
        villages=f"{RESULTS}/networks/villages.npz",
        code=sources("replication/tables/table2.py"),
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
        code=digest("replication/tables/table2.py"),
    message:
        "Table 2"
    shell:
        "{params.python} -m netbandit.replication.tables.table2 --villages {input.villages:q}"
        " --csv {output.csv:q} --tex {output.tex:q} 2> {log:q}"


rule study_table:
    """A table beyond the paper's: one of STUDY_TABLES."""
    input:
        runs=lambda wildcards: runs_of(*STUDY_TABLES[wildcards.study]),
        code=lambda wildcards: sources(f"replication/tables/{wildcards.study}.py"),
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
        code=lambda wildcards: digest(f"replication/tables/{wildcards.study}.py"),
    message:
        "Writing {output}"
    shell:
        "{params.python} -m netbandit.replication.tables.{wildcards.study} --runs {input.runs:q}"
        " --output {output:q} 2> {log:q}"
