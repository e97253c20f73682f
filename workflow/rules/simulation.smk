rule simulate:
    """Play one policy for a block of runs.

    The file's name ends in a digest of the runs and of the code, so a stored block is never
    redone: a change asks for another file.
    """
    input:
        matrices=lambda wildcards: [
            ancient(f"{RESULTS}/networks/{file}") for file in block(wildcards).matrix_files
        ],
    output:
        f"{RESULTS}/runs/{{policy}}/{{block}}.parquet",
    log:
        f"{RESULTS}/logs/simulate/{{policy}}/{{block}}.log",
    # Figure 1 first, so that there is something to look at; then the longest jobs.
    priority: lambda wildcards: 100 if block(wildcards).owner == "main" else min(block(wildcards).seconds, 80)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: block(wildcards).memory_mb,
        runtime=lambda wildcards: block(wildcards).minutes,
        gurobi=lambda wildcards: int(block(wildcards).uses_gurobi),
    params:
        python=python,
        label=lambda wildcards: block(wildcards).label,
        block=lambda wildcards: block(wildcards).as_json(),
    message:
        "{params.label}"
    shell:
        "{params.python} -m netbandit.replication.steps.simulate --output {output:q}"
        " --matrices {input.matrices:q} --block {params.block:q} 2> {log:q}"
