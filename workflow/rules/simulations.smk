# Blocks of runs, which a cluster takes, and their collection by experiment.

SIMULATIONS = PLAN.simulations
block_of = lambda wildcards: SIMULATIONS.block(wildcards.policy, wildcards.block)


rule simulate:
    input:
        code=lambda wildcards: SIMULATIONS.code[wildcards.policy].tracked,
        matrices=lambda wildcards: block_of(wildcards).matrix_files,
    output:
        f"{PLAN.results}/runs/{{policy}}/{{block}}.parquet",
    log:
        f"{PLAN.results}/logs/simulate/{{policy}}/{{block}}.log",
    wildcard_constraints:
        block="[0-9a-f]{16}",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: block_of(wildcards).memory_mb,
        runtime=lambda wildcards: block_of(wildcards).minutes,
    params:
        task=lambda wildcards: block_of(wildcards).file,
        digest=lambda wildcards: SIMULATIONS.code[wildcards.policy].digest,
    shell:
        RUN_BLOCK


rule collect:
    input:
        lambda wildcards: SIMULATIONS.collect[wildcards.experiment].inputs,
        task=lambda wildcards: SIMULATIONS.collect[wildcards.experiment].tracked,
    output:
        SIMULATIONS.collected("{experiment}"),
    log:
        f"{PLAN.results}/logs/collect/{{experiment}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        digest=lambda wildcards: SIMULATIONS.collect[wildcards.experiment].digest,
    shell:
        RUN_TASK
