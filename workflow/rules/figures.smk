# A study's figure is drawn by replication/figures/<name>.py, from the runs named here.
STUDY_FIGURES = {
    "settings_steps": ["steps"],
    "lower_bounds": studies.HARD,
    "beyond": [*studies.BEYOND, *paper.RUNS],
}
WIDE_FIGURES = STUDY_FIGURES | CONFIG.overviews


rule figure:
    """Draw an experiment's picture and tables. Figures 1 to 5 use this for all their settings."""
    input:
        runs=lambda wildcards: experiment_runs(CONFIG.figures[wildcards.figure]),
        stamp=stamp_of("figure"),
    output:
        png=report(
            f"{FIGURES}/{{setting}}/{{figure}}.png", "../report/figure.rst", "Figures", "{setting}"
        ),
        pdf=f"{FIGURES}/{{setting}}/{{figure}}.pdf",
        tex=f"{FIGURES}/{{setting}}/{{figure}}.tex",
        constants=f"{FIGURES}/{{setting}}/{{figure}}_constants.tex",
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
        python=cheap_python,
        style=style_option,
        constants=lambda wildcards, output: output.get("constants", []),
    message:
        "Drawing {output.png}"
    shell:
        "{params.python} -m netbandit.replication.figures.experiment"
        " --runs {input.runs:q} --png {output.png:q} --pdf {output.pdf:q}"
        " --tex {output.tex:q} --constants {params.constants:q} --style {params.style:q} 2> {log:q}"


# The same for one of its measures.
use rule figure as measure_figure with:
    input:
        runs=lambda wildcards: experiment_runs(CONFIG.measure_figures[wildcards.figure]),
        stamp=stamp_of("measure_figure"),
    output:
        png=report(
            f"{FIGURES}/{{setting}}/{{figure}}.png", "../report/figure.rst", "Figures", "{setting}"
        ),
        pdf=f"{FIGURES}/{{setting}}/{{figure}}.pdf",
        tex=f"{FIGURES}/{{setting}}/{{figure}}.tex",
    wildcard_constraints:
        setting=one_of(CONFIG.settings),
        figure=one_of(s for s, name in CONFIG.measure_figures.items() if name not in paper.RUNS),


# `use rule` does not pass on `localrule`.
localrules:
    measure_figure,
    fig1,
    fig2,
    fig3,
    fig4,
    fig5,


# Figure 1: cumulative regret of the four algorithms.
use rule figure as fig1 with:
    input:
        runs=lambda _: experiment_runs("main"),
        stamp=stamp_of("fig1"),
    output:
        **figure_files("main"),
    log:
        f"{RESULTS}/logs/figures/fig1.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig1.tsv"


# Figure 2: regret per person as the population grows.
use rule figure as fig2 with:
    input:
        runs=lambda _: experiment_runs("size"),
        stamp=stamp_of("fig2"),
    output:
        **figure_files("size"),
    log:
        f"{RESULTS}/logs/figures/fig2.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig2.tsv"


# Figure 3: regret per person on the village networks.
use rule figure as fig3 with:
    input:
        runs=lambda _: experiment_runs("villages"),
        stamp=stamp_of("fig3"),
    output:
        **figure_files("villages"),
    log:
        f"{RESULTS}/logs/figures/fig3.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig3.tsv"


# Figure 4: regret by signal strength.
use rule figure as fig4 with:
    input:
        runs=lambda _: experiment_runs("signal"),
        stamp=stamp_of("fig4"),
    output:
        **figure_files("signal"),
    log:
        f"{RESULTS}/logs/figures/fig4.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig4.tsv"


# Figure 5: regret by sparsity.
use rule figure as fig5 with:
    input:
        runs=lambda _: experiment_runs("sparsity"),
        stamp=stamp_of("fig5"),
    output:
        **figure_files("sparsity"),
    log:
        f"{RESULTS}/logs/figures/fig5.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/fig5.tsv"


rule figures:
    """Make Tables 1 and 2 and Figures 1 to 5, and list their files."""
    input:
        files=papers_outputs,
        stamp=stamp_of("figures", village_stamp),
    output:
        f"{RESULTS}/figures.txt",
    log:
        f"{RESULTS}/logs/figures.log",
    priority: 200
    localrule: True
    message:
        "Listing the paper's tables and figures"
    run:
        write_figure_list(input, output)


rule study_figure:
    """Draw a figure of all settings: an `overview`, or one of STUDY_FIGURES."""
    input:
        runs=lambda wildcards: runs_of(WIDE_FIGURES[wildcards.study]),
        stamp=stamp_of("study_figure", lambda wildcards: stamp_for(WIDE_FIGURES[wildcards.study])),
    output:
        png=report(f"{FIGURES}/{{study}}.png", "../report/study.rst", "Figures", "studies"),
        pdf=f"{FIGURES}/{{study}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{study}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/figures/{{study}}.tsv"
    wildcard_constraints:
        study=one_of(WIDE_FIGURES),
    priority: 45
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=cheap_python,
        style=style_option,
        module=lambda wildcards: (
            "overview" if wildcards.study in CONFIG.overviews else wildcards.study
        ),
    message:
        "Drawing {wildcards.study}"
    shell:
        "{params.python} -m netbandit.replication.figures.{params.module}"
        " --runs {input.runs:q}"
        " --png {output.png:q} --pdf {output.pdf:q} --style {params.style:q} 2> {log:q}"
