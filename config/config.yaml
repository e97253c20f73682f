# Every key is described in config/README.md.
preset: full
runs_per_job: null # null packs about 30 seconds of runs into a job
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

# Options for all settings.
policies:
  linucb: {solver: search} # or gurobi, with time_limit in seconds a round
  netc: {solver: admm} # or cvxpy, with cvxpy_backend: clarabel or gurobi

settings:
  original:
    description: The authors' code of April 2026 (revision 006f491)
    weak_factor: 0.01
    summed_noise: d
    policies:
      netc: {actions: interval, exploration_rounds: 200, penalty: 0.035}
      nse: {threshold_constant: 0.2, entry_cutoff: 1, smallest_batch: 64, recut_committed: true}
      nse-fs: {rule: ridge, delta: 0.05, smallest_batch: 64}
    village_policies:
      netc: {exploration_rounds: 300}
  stated:
    description: The paper's text, with gaps filled from the authors' final code (revision 37a5c66)
    weak_factor: 0.001
    summed_noise: sqrt_d
    policies:
      netc: {actions: signs, exploration_rounds: 200, penalty: 0.035}
      nse: {threshold_constant: 0.2, entry_cutoff: 0.125, smallest_batch: 1}
      nse-fs: {rule: support, threshold_constant: 8, delta: 0.05, smallest_batch: 64}
    village_policies:
      netc: {exploration_rounds: 300}

experiments:
  main:
    title: "Figure 1: cumulative regret"
    figure: fig1_main
    runs: 200
    settings: [original, stated]
  size:
    title: "Figure 2: regret per person as the population grows"
    figure: fig2_size
    runs: 100
    settings: [original, stated]
    policies: [netc, nse, nse-fs]
    vary: {size: [100, 200, 300, 400, 500, 600, 700, 800, 900]}
    plot: final
    per_person: true
  villages:
    title: "Figure 3: regret per person on the village networks"
    figure: fig3_villages
    runs: 5
    settings: [original, stated]
    network: villages
    per_person: true
  signal:
    title: "Figure 4: regret by signal strength"
    figure: fig4_signal
    runs: 100
    settings: [original, stated]
    vary: {signal: [0.01, 0.05, 0.1, 0.15, 0.2, 0.5]}
  sparsity:
    title: "Figure 5: regret by sparsity"
    figure: fig5_sparsity
    runs: 100
    settings: [original, stated]
    vary: {sparsity: [5, 10, 15, 20, 25, 50]}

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
