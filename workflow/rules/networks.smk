# Village ingestion, X for each village, and users' own networks.

for task in PLAN.networks.tasks:

    rule:
        name:
            task.rule
        input:
            task.inputs,
            task=task.tracked,
        output:
            task.outputs,
        log:
            task.log,
        localrule: True
        conda:
            ENVIRONMENT
        params:
            digest=task.digest,
        shell:
            RUN_TASK
