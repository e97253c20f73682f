# Every key is described in config/README.md.
preset: full
runs_per_job: null # null packs about a minute of runs into a job
memory_limit_gb: 8

# Figure 1's point. An experiment may override any of it under its own `point`.
point: {size: 100, sparsity: 20, signal: 0.1, horizon: 20000, seed: 2026}

villages:
  search: [data/raw, ../datav4.0, ../shared/villages]
  download: true
  download_to: data/raw
  archive_urls:
    - https://web.stanford.edu/~jacksonm/diffusion-science-data.zip
    - https://dataverse.harvard.edu/api/access/datafile/2460959
  file_urls:
    - https://raw.githubusercontent.com/ftschofenig/EmergentDirectedness/db3af2be1ed24ea81c81787bb80034e1c29e619d/datav4.0/Data/1.%20Network%20Data/Adjacency%20Matrices

# Your options for all settings, which beat the settings' own. For instance:
#   linucb: {solver: gurobi, time_limit: 10}
#   netc: {solver: cvxpy, cvxpy_backend: clarabel}
policies: {}

# Names of your own for a policy with some options. For instance:
#   patient: {policy: netc, options: {exploration_rounds: 3000}}
variants: {}

# The look of every figure. For instance, for one column of a journal:
#   {width: 3.3, font_size: 8, heading: false, random_play: false, labels: {linucb: Baseline}}
style: {}

settings:
  original:
    description: The authors' April code (revision e181ff5, 27 April 2026)
    weak_factor: 0.01
    summed_noise: d
    noise_scales: {netc: 0.1} # NETC observes only while it explores
    policies:
      linucb: {box: authors}
      netc: {actions: interval, exploration_rounds: 200, penalty: 0.035}
      nse: &coded_nse {threshold_constant: 0.2, entry_cutoff: 1, smallest_batch: 64, recut_committed: true}
      nse-fs: {rule: ridge, delta: 0.05, smallest_batch: 64}
    village_policies:
      netc: {exploration_rounds: logarithmic}
  final:
    description: The authors' May code, their last (revision 37a5c66, 11 May 2026)
    change: "Code: NETC explores 300 rounds on villages. This is the May code"
    weak_factor: 0.01
    summed_noise: sqrt_d
    policies:
      linucb: {box: authors}
      netc: &printed_netc {actions: signs, exploration_rounds: 200, penalty: 0.035}
      nse: *coded_nse
      nse-fs: &printed_nse_fs {rule: support, threshold_constant: 8, delta: 0.05, smallest_batch: 64}
    village_policies:
      netc: {exploration_rounds: 300}
  stated:
    description: The paper's text, with its gaps filled from the May code
    change: "Text: weak factor 0.001. This is the paper's text"
    weak_factor: 0.001
    summed_noise: sqrt_d
    policies:
      linucb: {radius: authors} # the paper prints none
      netc: *printed_netc
      nse: {threshold_constant: 0.2, entry_cutoff: 0.125, smallest_batch: 1}
      nse-fs: *printed_nse_fs
    village_policies:
      netc: {exploration_rounds: 300}
  # From `snakemake --cores 2 tune`, which writes these constants to results/studies/tuned.yaml.
  tuned:
    description: The paper's text, but with two constants of each algorithm chosen by a search
    extends: stated
    tuned: true
    policies:
      linucb: {radius_scale: 1, ridge: 300}
      netc: {exploration_rounds: 3000, penalty: 0.028}
      nse: {entry_cutoff: 9, threshold_constant: 0.1}
      nse-fs: {smallest_batch: 512, threshold_constant: 0.25}
    size_policies:
      200:
        linucb: {radius_scale: 1.4, ridge: 300}
        netc: {exploration_rounds: 3000, penalty: 0.035}
        nse: {entry_cutoff: 9, threshold_constant: 0.1}
        nse-fs: {smallest_batch: 512, threshold_constant: 0.25}
      400:
        linucb: {radius_scale: 1.4, ridge: 30}
        netc: {exploration_rounds: 4500, penalty: 0.035}
        nse: {entry_cutoff: 13, threshold_constant: 0.1}
        nse-fs: {smallest_batch: 512, threshold_constant: 0.25}
      800:
        linucb: {radius_scale: 1, ridge: 10}
        netc: {exploration_rounds: 4500, penalty: 0.035}
        nse: {entry_cutoff: 13, threshold_constant: 0.1}
        nse-fs: {smallest_batch: 512, threshold_constant: 0.25}
    village_policies: # at any other point, the constants of Figure 1's serve
      linucb: {radius_scale: 0.5, ridge: 10}
      netc: {exploration_rounds: 3000, penalty: 0.05}
      nse: {entry_cutoff: 13, threshold_constant: 0.1}
      nse-fs: {smallest_batch: 512, threshold_constant: 0.25}
    tuning_villages: [20, 40, 42]
  tuned_on_random_networks: {extends: tuned, village_policies: null}
  # From `snakemake --cores 2 tune --config preset=tune_size_400`, and `tune_strong_signal`.
  tuned_at_size_400:
    extends: tuned
    tuned_at: {size: 400}
    policies: {linucb: {radius_scale: 1, ridge: 100}}
  tuned_at_strong_signal:
    extends: tuned
    tuned_at: {signal: 0.5}
    policies: {nse: {entry_cutoff: 9, threshold_constant: 0.2}}
  theory:
    description: The paper's text, but with the constants of its theorems
    extends: stated
    policies:
      netc: {exploration_rounds: theory, penalty: theory}
      nse: {threshold: theory}
      nse-fs: {first_regression_batch: theory, smallest_batch: 1}
    village_policies: null

  # For the study `baseline_causes`: one change each.
  april_with_model_noise: {extends: original, summed_noise: sqrt_d}
  april_without_box: {extends: original, policies: {linucb: {box: none}}}
  cited_radius: {extends: stated, policies: {linucb: {radius: abbasi-yadkori}}}
  final_with_cited_radius: {extends: final, policies: {linucb: {radius: abbasi-yadkori}}}

  # For the `steps` study: the authors' changes in code, from `original` to `final` ...
  step_netc_noise: # revision 006f491, 29 April 2026
    extends: original
    change: "Code: NETC explores under noise 1, not 0.1"
    noise_scales: {netc: 1}
  step_noise:
    extends: step_netc_noise
    change: "Code: baseline's noise √d, not d"
    summed_noise: sqrt_d
  step_actions:
    extends: step_noise
    change: "Code: NETC explores with ±1"
    policies: {netc: {actions: signs}}
  step_rule:
    extends: step_actions
    change: "Code: NSE-FS has Algorithm 1's threshold"
    policies: {nse-fs: {rule: support}}
  # ... and the differences between that code and the text, from `final` to `stated`.
  step_no_box:
    extends: final
    change: "Text: the baseline does not bound the effects"
    policies: {linucb: {box: none}}
  step_cutoff:
    extends: step_no_box
    change: "Text: NSE's cut-off is τ/8, not τ"
    policies: {nse: {entry_cutoff: 0.125}}
  step_first_batch:
    extends: step_cutoff
    change: "Text: NSE commits from the first batch"
    policies: {nse: {smallest_batch: 1}}
  step_no_recut:
    extends: step_first_batch
    change: "Text: NSE's commitments are final"
    policies: {nse: {recut_committed: false}}

experiments:
  main:
    title: "Figure 1: cumulative regret"
    figure: fig1_main
    runs: 200
    settings: [original, final, stated, tuned]
  size:
    title: "Figure 2: regret per person as the population grows"
    figure: fig2_size
    runs: 100
    settings: [original, final, stated]
    policies: [netc, nse, nse-fs]
    vary: {size: [100, 200, 300, 400, 500, 600, 700, 800, 900]}
    plot: final
    per_person: true
  villages:
    title: "Figure 3: regret per person on the village networks"
    figure: fig3_villages
    runs: 5
    settings: [original, final, stated, tuned]
    network: villages
    per_person: true
  signal:
    title: "Figure 4: regret by signal strength"
    figure: fig4_signal
    overview: signal_strength
    runs: 100
    settings: [original, final, stated, tuned]
    vary: {signal: [0.01, 0.05, 0.1, 0.15, 0.2, 0.5]}
  sparsity:
    title: "Figure 5: regret by sparsity"
    figure: fig5_sparsity
    runs: 100
    settings: [original, final, stated, tuned]
    vary: {sparsity: [5, 10, 15, 20, 25, 50]}

  # Beyond the paper. Run numbers match those above, so the comparisons are paired.
  beyond_main:
    title: Thompson sampling at Figure 1's point
    runs: 100
    settings: [original, stated, tuned]
    policies: [thompson, thompson-fs, thompson-plain, etc-ridge]
    plot: none
  beyond_villages:
    <<: &beyond {settings: [original, stated, tuned], policies: [thompson-fs], plot: none}
    title: Thompson sampling on the villages
    runs: 1
    policies: [thompson-fs, thompson-plain, etc-ridge]
    network: villages
  beyond_signal: {<<: *beyond, runs: 20, vary: {signal: [0.01, 0.05, 0.1, 0.15, 0.2, 0.5]}}
  beyond_sparsity: {<<: *beyond, runs: 20, vary: {sparsity: [5, 10, 15, 20, 25, 50]}}

# Experiments too, which have a summary of their own.
studies:
  steps:
    runs: 100
    settings:
      [original, step_netc_noise, step_noise, step_actions, step_rule, final,
       step_no_box, step_cutoff, step_first_batch, step_no_recut, stated]
    plot: none

  scaling:
    title: Regret per person as the population grows
    runs: 20
    settings: [original, final, stated, tuned]
    policies: [linucb, netc, nse, nse-fs, thompson-fs]
    vary: {size: [100, 200, 400, 800]}
    <<: &on_log_axes {axes: log, bands: interval, plot: none}
    overview: scaling
    per_person: true
  crossing: # NETC with its theorem's exploration length, paired with `scaling`
    runs: 20
    settings: [final, stated, tuned]
    policies: [netc]
    options: {netc: {exploration_rounds: theory}}
    vary: {size: [100, 200, 400, 800]}
    plot: none
  faint_signal: # enough runs to decide whether the four are alike there
    runs: 400
    settings: [original, final, stated, tuned]
    point: {signal: 0.01}
    plot: none
  baseline_causes:
    runs: 100
    settings: [original, april_with_model_noise, april_without_box, cited_radius]
    policies: [linucb]
    plot: none
  cited_radius: {runs: 100, settings: [final_with_cited_radius], plot: none}
  long_horizon:
    runs: 6
    settings: [original, stated]
    vary: {horizon: [20000, 200000, 2000000]}
    plot: none
  retuned_signal:
    runs: 100
    settings: [tuned, tuned_at_strong_signal]
    policies: [nse]
    point: {signal: 0.5}
    plot: none
  theory: {runs: 100, settings: [theory], policies: [netc, nse, nse-fs], plot: none}

  constant_linucb:
    <<: &constant {runs: 40, plot: none, overview: constants, axes: log-x}
    title: Regret against each algorithm's main constant
    policies: [linucb]
    vary: {radius_scale: [0.125, 0.25, 0.5, 1, 2, 4, 8, 16]}
  constant_netc:
    <<: *constant
    policies: [netc]
    vary: {exploration_rounds: [100, 200, 400, 800, 1600, 3200, 6400, 12800]}
  constant_nse:
    <<: *constant
    policies: [nse]
    vary: {threshold_constant: [0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.8, 1.6]}
  constant_nse_fs:
    <<: *constant
    policies: [nse-fs]
    vary: {threshold_constant: [0.125, 0.25, 0.5, 1, 2, 4, 8, 16]}

  hard_summed_size:
    <<: &hard {<<: *on_log_axes, runs: 20, settings: [original, final, stated, tuned]}
    network: hard_summed
    policies: [linucb]
    vary: {size: [25, 50, 100, 200]}
  hard_summed_horizon:
    <<: *hard
    network: hard_summed
    policies: [linucb]
    vary: {horizon: [1250, 5000, 20000, 80000]}
  hard_individual_size:
    <<: *hard
    network: hard_individual
    policies: &challengers [linucb, netc, nse, nse-fs, thompson-fs]
    vary: {size: [25, 50, 100, 200]}
  hard_individual_horizon:
    <<: *hard
    network: hard_individual
    policies: *challengers
    vary: {horizon: [1250, 5000, 20000, 80000]}

  wrong: # few runs, since most of its cases form every outcome, which takes ten times as long
    runs: 8
    settings: [tuned]
    policies: [nse-fs, thompson, thompson-fs, thompson-plain, etc-ridge]
    vary:
      point:
        The model is right: {}
        10% of links missing: {missing_links: 0.1}
        10% false links added: {false_links: 0.1}
        Heavy-tailed noise (t, 3 degrees of freedom): {noise: student_t3}
        All effects positive: {one_sign: true}
        A common shock in each round: {movement: shocks}
    plot: none

# Table 1's upper bounds: the worst regret over the effects' size, around this centre.
rates:
  setting: theory
  runs: 16
  size: 16
  sparsity: 2
  # The baseline and random play are controls, which the test must reject.
  horizons: {nse-fs: 524288, nse: 2097152, netc: 524288, linucb: 16384, uniform: 16384}
  factors: {horizon: [0.25, 1, 4, 16], size: [0.5, 1, 2, 4], sparsity: [0.5, 1, 2, 4]}
  # With the best constants at each point. Its control is NSE without a cut-off for entries.
  # The rule for the test in `columns` was found at size 64, so there it counts as exploratory.
  sharp:
    {size: 256, sparsity: 2, horizon: 262144, measured_columns: 2048,
     sizes: [32, 64, 128, 256], columns: [32, 64, 128, 256]}

# Our two solvers against Gurobi and cvxpy.
solver_check: {sizes: [6, 10, 14], states: 20, lasso_rows: 40}

# The target `league`. Each case's searched constants are in league_constants.yaml.
league:
  version: 2
  policies:
    [linucb, netc, nse, nse-fs, thompson, thompson-fs, thompson-plain, etc-ridge, etc-fourier, uniform]
  newcomers: []
  every_case:
    runs: 20
    settings: [tuned]
    point: {size: 100, sparsity: 20, signal: 0.1, horizon: 20000, seed: 1729}
  cases:
    paper: {title: The paper's point}
    village_10: {title: "Village 10, 77 households", network: villages, villages: [10]}
    village_1: {title: "Village 1, 182 households", network: villages, villages: [1], runs: 10}
    village_60: {title: "Village 60, 356 households", network: villages, villages: [60], runs: 10}
    small_world: {title: Small world, network: small_world, point: {sparsity: 10}}
    hubs: {title: Preferential attachment, network: preferential_attachment, point: {sparsity: 10}}
    communities: {title: Communities, network: communities, point: {sparsity: 10}}
    short: {title: "500 rounds, strong effects", point: {horizon: 500, signal: 0.5}}
    budget: {title: At most 20 treated, point: {budget: 20}}
    season: {title: A common season, point: {world: season}, runs: 10}
    incomes:
      title: Unequal incomes with typos, 200 rounds
      network: communities
      point: {<<: &field {size: 80, sparsity: 8, horizon: 200}, world: incomes+typos}
    counts: {title: "Counts, 200 rounds", network: communities, point: {<<: *field, world: counts}}
    late:
      title: Late spillovers, 200 rounds
      network: communities
      point: {<<: *field, world: late}
      options: {thompson-fs: {carry_over: 1}}
    groups:
      title: Shocks by group, 200 rounds
      network: communities
      point: {<<: *field, world: groups}
      options: {thompson-fs: {groups: true}}
    persistent:
      title: Outcomes that persist, 60 rounds
      network: communities
      point: {<<: *field, horizon: 60, world: persistent}
    missing_links: {title: 10% of links missing, point: {missing_links: 0.1}, runs: 10}
    interactions:
      title: Interactions on a ring of 9
      network: ring
      point: {size: 9, sparsity: 3, world: interactions}
      runs: 60
  # The optional target `tune_league`: 25 candidates for each policy in each case.
  search:
    seed: 27182
    share_of_runs: 0.4 # of a case's, for the best candidates
    grids:
      linucb: {radius_scale: [0.25, 0.5, 1, 2, 4], ridge: [1, 10, 100, 300, 3000]}
      netc:
        exploration_rounds: &lengths [300, 750, 1500, 3000, 6000]
        penalty: [0.005, 0.014, 0.028, 0.05, 0.1]
      nse: {threshold_constant: [0.05, 0.1, 0.2, 0.4, 0.8], entry_cutoff: [0.125, 1, 4, 9, 13]}
      nse-fs: {threshold_constant: [0.125, 0.25, 0.5, 1, 2], smallest_batch: [32, 128, 256, 512, 2048]}
      thompson: &sampling {spread: [0.4, 0.6, 0.8, 1.1, 1.6], sharpness: [1, 1.5, 2, 3, 4]}
      thompson-fs: *sampling
      etc-ridge: {exploration_rounds: *lengths, ridge: &ridges [0.1, 1, 10, 100, 1000]}
      etc-fourier: {exploration_rounds: *lengths, ridge: *ridges}
    short_grids: # up to 1,000 rounds, these values take the place of those above
      netc: {exploration_rounds: &short_lengths [10, 20, 40, 80, 160], penalty: [0.025, 0.05, 0.1, 0.2, 0.4]}
      nse-fs: {smallest_batch: [8, 16, 32, 64, 128]}
      etc-ridge: {exploration_rounds: *short_lengths}

# The optional target `tune`: 64 candidates each, at Figure 1's point, at each size of the study
# `scaling` and on three villages, on a seed of its own.
tuning:
  setting: stated
  seed: 31415
  runs: 40
  villages: [20, 40, 42] # at the quartiles of size
  grids:
    linucb:
      radius_scale: [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8]
      ridge: [1, 10, 30, 100, 300, 1000, 3000, 10000]
    netc:
      exploration_rounds: [200, 500, 1000, 1500, 2000, 3000, 4500, 7000]
      penalty: [0.005, 0.01, 0.015, 0.02, 0.028, 0.035, 0.05, 0.07]
    nse:
      threshold_constant: [0.025, 0.035, 0.05, 0.07, 0.1, 0.14, 0.2, 0.3]
      entry_cutoff: [0.125, 1, 2, 4, 6, 9, 13, 20]
    nse-fs:
      threshold_constant: [0.125, 0.18, 0.25, 0.35, 0.5, 0.7, 1, 8]
      smallest_batch: [16, 32, 64, 128, 256, 512, 1024, 2048]

# The optional target `solver_study`, under tuning.setting unless one is named.
solver_study:
  horizons:
    gurobi: {solver: gurobi, size: 6, sparsity: 3, runs: 3} # about five minutes a run
    exact_8: {solver: enumeration, size: 8, sparsity: 4, runs: 200}
    exact_14: {solver: enumeration, size: 14, sparsity: 7, runs: 100}
    box: {solver: gurobi, setting: final, size: 6, sparsity: 3, horizon: 2000, runs: 10} # four minutes a run
    exact_box: {solver: enumeration, setting: final, size: 6, sparsity: 3, horizon: 2000, runs: 200}
  states: 20
  time_limit: 10

presets:
  quick:
    point: {horizon: 4000}
    villages: {simulate: [10, 11, 14, 16]}
    experiments:
      main: {runs: 10}
      size: {runs: 4, vary: {size: [100, 200, 300]}}
      villages: {runs: 2}
      signal: {runs: 4, vary: {signal: [0.01, 0.2, 0.5]}}
      sparsity: {runs: 4, vary: {sparsity: [5, 20, 50]}}
      beyond_main: {runs: 4}
      beyond_signal: {runs: 3, vary: {signal: [0.01, 0.2, 0.5]}}
      beyond_sparsity: {runs: 3, vary: {sparsity: [5, 20, 50]}}
    studies:
      steps: &few {runs: 3}
      scaling: {runs: 2, vary: {size: [50, 100, 200]}}
      crossing: {runs: 2, vary: {size: [50, 100, 200]}}
      faint_signal: *few
      baseline_causes: *few
      cited_radius: *few
      long_horizon: {runs: 2, vary: {horizon: [4000, 16000]}}
      retuned_signal: *few
      theory: *few
      constant_linucb: *few
      constant_netc: *few
      constant_nse: *few
      constant_nse_fs: *few
      hard_summed_size: *few
      hard_individual_size: *few
      hard_summed_horizon: &short {runs: 3, vary: {horizon: [1000, 2000, 4000]}}
      hard_individual_horizon: *short
      wrong: *few
    tuning: {runs: 2}
    rates:
      runs: 2
      size: 4
      factors: {horizon: [0.25, 1], size: [1, 2], sparsity: [0.5, 1]}
      sharp: {size: 16, horizon: 4096, measured_columns: 128, sizes: [16, 64], columns: [8, 16]}
    solver_check: {sizes: [6], states: 4, lasso_rows: 4}
    league:
      every_case: {runs: 3, point: {horizon: 2000}}
      cases: {village_1: null, village_60: null, season: {runs: 3}, missing_links: {runs: 3}, interactions: {runs: 3}}
    solver_study:
      horizons:
        gurobi: {size: 4, sparsity: 2, runs: 2}
        exact_8: {runs: 4}
        exact_14: {runs: 2}
        box: {size: 4, sparsity: 2, horizon: 200, runs: 2}
        exact_box: {horizon: 200, runs: 2}
      states: 2
      time_limit: 1

  # `make gurobi`: Figure 1 with the baseline solved by Gurobi, within the licence inside gurobipy.
  gurobi:
    only: [main]
    point: {size: 6, sparsity: 3, signal: 0.5, horizon: 400}
    policies: {linucb: {solver: gurobi, time_limit: 1}}
    style: {labels: {linucb: Baseline with Gurobi}}
    experiments:
      main: {runs: 2, settings: [original, stated], policies: [linucb, linucb-search, netc, nse, nse-fs]}

  # For the target `tune`: one algorithm's search, repeated away from Figure 1's point.
  tune_size_400:
    point: {size: 400}
    studies: {scaling: null}
    tuning: {villages: [], runs: 4, grids: {netc: null, nse: null, nse-fs: null}}
  tune_strong_signal:
    point: {signal: 0.5}
    studies: {scaling: null}
    tuning: {villages: [], grids: {linucb: null, netc: null, nse-fs: null}}
