# Tables, figures, claims and the report: one rule for each task of the plan.

for task in PLAN.final_tasks:

    rule:
        name:
            task.rule
        input:
            task.inputs,
            task=task.tracked,
        output:
            [
                report(output, caption=f"../report/{task.caption}.rst", category=task.category, labels={"file": output})
                if task.caption and not output.endswith(".pdf")
                else output
                for output in task.outputs
            ],
        log:
            task.log,
        localrule: True
        conda:
            ENVIRONMENT
        params:
            digest=task.digest,
        shell:
            RUN_TASK
