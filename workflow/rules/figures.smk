# A study's figure is drawn by replication/figures/<name>.py, from the runs named here.
STUDY_FIGURES = {
    "scaling": ["scaling"],
    "signal_strength": ["signal"],
    "settings_steps": ["steps"],
    "constants": studies.CONSTANTS,
    "lower_bounds": studies.HARD,
    "beyond": [*studies.BEYOND, *paper.RUNS],
}


rule figure:
    """Draw an experiment's runs. Figures 1 to 5 are this rule, with a picture for each setting."""
    input:
        runs=lambda wildcards: runs_of([CONFIG.figures[wildcards.figure]]),
        tables=f"{FIGURES}/{{setting}}/{{figure}}.tex",  # so that it comes with its table
        records=RECORDS,
    output:
        png=report(
            f"{FIGURES}/{{setting}}/{{figure}}.png", "../report/figure.rst", "Figures", "{setting}"
        ),
        pdf=f"{FIGURES}/{{setting}}/{{figure}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{setting}}/{{figure}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/{{setting}}/{{figure}}.tsv"
    wildcard_constraints:
        setting=one_of(CONFIG.settings),
        figure=one_of(stem for stem, name in CONFIG.figures.items() if name not in paper.RUNS),
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        style=STYLE,
        step=step("figures.experiment"),
        options=lambda wildcards: figure_options(CONFIG.figures[wildcards.figure]),
    message:
        "Drawing {output.png}"
    shell:
        "env {params.style:q} {params.python} -m {params.step} --runs {input.runs:q}"
        " --options {params.options:q} --png {output.png:q} --pdf {output.pdf:q} 2> {log:q}"


# `use rule` does not pass on `localrule`.
localrules:
    fig1,
    fig2,
    fig3,
    fig4,
    fig5,


# Figure 1: cumulative regret of the four algorithms.
use rule figure as fig1 with:
    input:
        runs=experiment_runs("main"),
        tables=regret_tables("main"),
        records=RECORDS,
    output:
        **figure_files("main"),
    log:
        f"{RESULTS}/logs/figures/fig1.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig1.tsv"
    params:
        options=figure_options("main"),


# Figure 2: regret per person as the population grows.
use rule figure as fig2 with:
    input:
        runs=experiment_runs("size"),
        tables=regret_tables("size"),
        records=RECORDS,
    output:
        **figure_files("size"),
    log:
        f"{RESULTS}/logs/figures/fig2.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig2.tsv"
    params:
        options=figure_options("size"),


# Figure 3: regret per person on the village networks.
use rule figure as fig3 with:
    input:
        runs=experiment_runs("villages"),
        tables=regret_tables("villages"),
        records=RECORDS,
    output:
        **figure_files("villages"),
    log:
        f"{RESULTS}/logs/figures/fig3.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig3.tsv"
    params:
        options=figure_options("villages"),


# Figure 4: regret by signal strength.
use rule figure as fig4 with:
    input:
        runs=experiment_runs("signal"),
        tables=regret_tables("signal"),
        records=RECORDS,
    output:
        **figure_files("signal"),
    log:
        f"{RESULTS}/logs/figures/fig4.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig4.tsv"
    params:
        options=figure_options("signal"),


# Figure 5: regret by sparsity.
use rule figure as fig5 with:
    input:
        runs=experiment_runs("sparsity"),
        tables=regret_tables("sparsity"),
        records=RECORDS,
    output:
        **figure_files("sparsity"),
    log:
        f"{RESULTS}/logs/figures/fig5.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig5.tsv"
    params:
        options=figure_options("sparsity"),


rule figures:
    """Tables 1 and 2 and Figures 1 to 5. The output lists their files."""
    input:
        papers_outputs,
    output:
        f"{RESULTS}/figures.txt",
    log:
        f"{RESULTS}/logs/figures.log",
    priority: 200
    localrule: True
    conda:
        ENVIRONMENT
    params:
        folder=lambda _: FIGURES,
    message:
        "Listing the paper's tables and figures"
    shell:
        "printf '%s\\n' {input:q} > {output:q} 2> {log:q}"
        " && echo note: the paper\\'s own tables and figures are ready in {params.folder:q}/"


rule study_figure:
    """Draw a figure beyond the paper's: one of STUDY_FIGURES."""
    input:
        runs=lambda wildcards: runs_of(STUDY_FIGURES[wildcards.study]),
        records=RECORDS,
    output:
        png=report(f"{FIGURES}/{{study}}.png", "../report/study.rst", "Figures", "studies"),
        pdf=f"{FIGURES}/{{study}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{study}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/{{study}}.tsv"
    wildcard_constraints:
        study=one_of(STUDY_FIGURES),
    priority: 45
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=python,
        style=STYLE,
        step=lambda wildcards: step(f"figures.{wildcards.study}"),
    message:
        "Drawing {wildcards.study}"
    shell:
        "env {params.style:q} {params.python} -m {params.step} --runs {input.runs:q}"
        " --png {output.png:q} --pdf {output.pdf:q} 2> {log:q}"
