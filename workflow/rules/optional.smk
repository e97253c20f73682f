# Targets outside the default run.


rule tune:
    input:
        PLAN.optional.choice.outputs,


rule solver_study:
    input:
        [task.outputs for task in PLAN.optional.solver_study],


for task in PLAN.optional.tasks:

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
        conda:
            ENVIRONMENT
        resources:
            mem_mb=2000,
            runtime=task.minutes,
        params:
            digest=task.digest,
        shell:
            RUN_TASK
