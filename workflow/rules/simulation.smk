rule simulate:
    """Play one policy over a range of seeds, at every point of one experiment.

    The digest is that of the spec and the code, so a change asks for another file.
    """
    input:
        networks=networks_of_series,
    output:
        f"{RESULTS}/runs/{{experiment}}/{{policy}}/{{digest}}/seeds_{{first}}-{{last}}.parquet",
    log:
        f"{RESULTS}/logs/runs/{{experiment}}/{{policy}}/{{digest}}/seeds_{{first}}-{{last}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/runs/{{experiment}}/{{policy}}/{{digest}}/seeds_{{first}}-{{last}}.tsv"
    wildcard_constraints:
        experiment="[^/]+",
        policy="[^/]+",
        first=r"\d+",
        last=r"\d+",
    priority: urgency
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: series(wildcards).needs.memory_mb,
        runtime=lambda wildcards: series(wildcards).needs.minutes(seed_count(wildcards)),
        gurobi=lambda wildcards: series(wildcards).needs.gurobi,
    params:
        python=python,
        spec=lambda wildcards: options(**series(wildcards).spec),
        label=describe_seeds,
    message:
        "{params.label}"
    shell:
        "{params.python} -m netbandit.replication.steps.simulate --first {wildcards.first}"
        " --last {wildcards.last} --matrices {input.networks:q} --spec {params.spec:q}"
        " --output {output:q} 2> {log:q}"


rule collect:
    """Gather an experiment's runs into one file. It is given their folders, as they are fewer."""
    input:
        runs=lambda wildcards: seed_files(wildcards.experiment),
        code=code_of_experiment,
    output:
        f"{RESULTS}/experiments/{{experiment}}.parquet",
    log:
        f"{RESULTS}/logs/collect/{{experiment}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/collect/{{experiment}}.tsv"
    wildcard_constraints:
        experiment=one_of([*CONFIG.selected, *CONFIG.league_cases]),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        code=digest("replication/steps/collect.py"),
        folders=folders_of_experiment,
        options=lambda w: options(
            about=about(CONFIG, w.experiment), timed=w.experiment in CONFIG.league_cases
        ),
    message:
        "Collecting the runs of {wildcards.experiment}"
    shell:
        "{params.python} -m netbandit.replication.steps.collect --folders {params.folders:q}"
        " --options {params.options:q} --output {output:q} 2> {log:q}"
