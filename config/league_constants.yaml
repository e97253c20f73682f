# The winners of `snakemake tune_league`. The search is described in docs/your-policy.md.
league:
  cases:
    paper:
      options:
        linucb: {radius_scale: 1, ridge: 10}
        netc: {exploration_rounds: 3000, penalty: 0.028}
        nse: {threshold_constant: 0.1, entry_cutoff: 9}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 0.8, sharpness: 1.5}
        thompson-fs: {spread: 0.8, sharpness: 2}
        etc-ridge: {exploration_rounds: 3000, ridge: 1000}
    village_10:
      options:
        linucb: {radius_scale: 0.5, ridge: 10}
        netc: {exploration_rounds: 3000, penalty: 0.028}
        nse: {threshold_constant: 0.1, entry_cutoff: 13}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 0.6, sharpness: 1.5}
        thompson-fs: {spread: 0.8, sharpness: 3}
        etc-ridge: {exploration_rounds: 1500, ridge: 0.1}
    village_1:
      options:
        linucb: {radius_scale: 1, ridge: 300}
        netc: {exploration_rounds: 3000, penalty: 0.028}
        nse: {threshold_constant: 0.1, entry_cutoff: 13}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 0.6, sharpness: 1}
        thompson-fs: {spread: 0.8, sharpness: 1.5}
        etc-ridge: {exploration_rounds: 1500, ridge: 1000}
    village_60:
      options:
        linucb: {radius_scale: 0.25, ridge: 300}
        netc: {exploration_rounds: 3000, penalty: 0.05}
        nse: {threshold_constant: 0.1, entry_cutoff: 13}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 1.1, sharpness: 3}
        thompson-fs: {spread: 0.8, sharpness: 3}
        etc-ridge: {exploration_rounds: 3000, ridge: 0.1}
    small_world:
      options:
        linucb: {radius_scale: 1, ridge: 100}
        netc: {exploration_rounds: 3000, penalty: 0.05}
        nse: {threshold_constant: 0.2, entry_cutoff: 4}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 0.8, sharpness: 2}
        thompson-fs: {spread: 0.8, sharpness: 2}
        etc-ridge: {exploration_rounds: 1500, ridge: 0.1}
    hubs:
      options:
        linucb: {radius_scale: 0.5, ridge: 10}
        netc: {exploration_rounds: 3000, penalty: 0.028}
        nse: {threshold_constant: 0.1, entry_cutoff: 13}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 0.6, sharpness: 1.5}
        thompson-fs: {spread: 0.6, sharpness: 1}
        etc-ridge: {exploration_rounds: 1500, ridge: 0.1}
    communities:
      options:
        linucb: {radius_scale: 1, ridge: 10}
        netc: {exploration_rounds: 3000, penalty: 0.028}
        nse: {threshold_constant: 0.1, entry_cutoff: 13}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 512}
        thompson: {spread: 0.8, sharpness: 1}
        thompson-fs: {spread: 0.6, sharpness: 1.5}
        etc-ridge: {exploration_rounds: 1500, ridge: 1000}
    short:
      options:
        linucb: {radius_scale: 0.25, ridge: 1}
        netc: {exploration_rounds: 160, penalty: 0.1}
        nse: {threshold_constant: 0.1, entry_cutoff: 13}
        nse-fs: {threshold_constant: 0.125, smallest_batch: 64}
        thompson: {spread: 0.8, sharpness: 1.5}
        thompson-fs: {spread: 0.8, sharpness: 2}
        etc-ridge: {exploration_rounds: 80, ridge: 0.1}
    budget:
      options:
        thompson: {spread: 0.8, sharpness: 4}
        thompson-fs: {spread: 0.4, sharpness: 3}
        etc-ridge: {exploration_rounds: 1500, ridge: 0.1}
    season:
      options:
        linucb: {radius_scale: 0.5, ridge: 3000}
        netc: {exploration_rounds: 6000, penalty: 0.05}
        nse: {threshold_constant: 0.2, entry_cutoff: 9}
        nse-fs: {threshold_constant: 2, smallest_batch: 2048}
        thompson: {spread: 0.8, sharpness: 3}
        thompson-fs: {spread: 0.8, sharpness: 3}
        etc-ridge: {exploration_rounds: 1500, ridge: 0.1}
    incomes:
      options:
        linucb: {radius_scale: 1, ridge: 1}
        netc: {exploration_rounds: 10, penalty: 0.05}
        nse: {threshold_constant: 0.2, entry_cutoff: 0.125}
        nse-fs: {threshold_constant: 0.5, smallest_batch: 8}
        thompson: {spread: 0.4, sharpness: 2}
        thompson-fs: {spread: 0.8, sharpness: 1.5}
        etc-ridge: {exploration_rounds: 20, ridge: 1000}
    counts:
      options:
        linucb: {radius_scale: 4, ridge: 10}
        netc: {exploration_rounds: 10, penalty: 0.025}
        nse: {threshold_constant: 0.8, entry_cutoff: 0.125}
        nse-fs: {threshold_constant: 0.5, smallest_batch: 32}
        thompson: {spread: 1.1, sharpness: 2}
        thompson-fs: {spread: 0.8, sharpness: 3}
        etc-ridge: {exploration_rounds: 40, ridge: 1}
    late:
      options:
        linucb: {radius_scale: 2, ridge: 10}
        netc: {exploration_rounds: 40, penalty: 0.05}
        nse: {threshold_constant: 0.8, entry_cutoff: 9}
        nse-fs: {threshold_constant: 0.125, smallest_batch: 8}
        thompson: {spread: 0.4, sharpness: 2}
        thompson-fs: {spread: 0.8, sharpness: 1.5}
        etc-ridge: {exploration_rounds: 80, ridge: 100}
    groups:
      options:
        linucb: {radius_scale: 4, ridge: 10}
        netc: {exploration_rounds: 160, penalty: 0.2}
        nse: {threshold_constant: 0.8, entry_cutoff: 9}
        nse-fs: {threshold_constant: 1, smallest_batch: 32}
        thompson: {spread: 0.4, sharpness: 1.5}
        thompson-fs: {spread: 0.8, sharpness: 4}
        etc-ridge: {exploration_rounds: 10, ridge: 1000}
    persistent:
      options:
        linucb: {radius_scale: 1, ridge: 1}
        netc: {exploration_rounds: 40, penalty: 0.1}
        nse: {threshold_constant: 0.05, entry_cutoff: 1}
        nse-fs: {threshold_constant: 0.125, smallest_batch: 8}
        thompson: {spread: 0.4, sharpness: 1}
        thompson-fs: {spread: 0.6, sharpness: 1}
        etc-ridge: {exploration_rounds: 10, ridge: 10}
    missing_links:
      options:
        linucb: {radius_scale: 1, ridge: 100}
        netc: {exploration_rounds: 3000, penalty: 0.028}
        nse: {threshold_constant: 0.1, entry_cutoff: 9}
        nse-fs: {threshold_constant: 0.25, smallest_batch: 256}
        thompson: {spread: 0.8, sharpness: 3}
        thompson-fs: {spread: 0.6, sharpness: 1}
        etc-ridge: {exploration_rounds: 3000, ridge: 0.1}
    interactions:
      options:
        linucb: {radius_scale: 2, ridge: 1}
        netc: {exploration_rounds: 750, penalty: 0.05}
        nse: {threshold_constant: 0.4, entry_cutoff: 0.125}
        nse-fs: {threshold_constant: 0.5, smallest_batch: 128}
        thompson: {spread: 0.6, sharpness: 1}
        thompson-fs: {spread: 0.6, sharpness: 1.5}
        etc-ridge: {exploration_rounds: 300, ridge: 0.1}
        etc-fourier: {exploration_rounds: 750, ridge: 0.1}
