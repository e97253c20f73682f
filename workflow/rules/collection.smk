rule collect:
    """Gather an experiment's runs from the blocks that hold them, into one file."""
    input:
        blocks=lambda wildcards: [
            f"{RESULTS}/runs/{name}.parquet" for name in SESSION.blocks_of(wildcards.experiment)
        ],
        options=lambda wildcards: options(
            f"experiments/{wildcards.experiment}", **PLAN.collection(wildcards.experiment)
        ),
        code=sources("replication/steps/collect.py"),
    output:
        f"{RESULTS}/experiments/{{experiment}}.parquet",
    log:
        f"{RESULTS}/logs/collect/{{experiment}}.log",
    wildcard_constraints:
        experiment=one_of(CONFIG.selected),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
    message:
        "Collecting the runs of {wildcards.experiment}"
    shell:
        "{params.python} -m netbandit.replication.steps.collect --options {input.options:q}"
        " --output {output:q} 2> {log:q}"
