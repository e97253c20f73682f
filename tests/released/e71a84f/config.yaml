only: [sweep, school]
point: {size: 6, sparsity: 2, signal: 0.5, horizon: 40, movement: season}
villages: {download: false, search: []}
settings:
  mine: {extends: tuned_at_size_400, noise_scales: {nse: 0.5}, policies: {linucb: {box: authors}}}
experiments:
  sweep: {runs: 2, settings: [stated, mine], policies: [linucb, nse], vary: {signal: [0.2, 0.5]}, plot: none}
  school: {runs: 1, network: friends.csv, format: edges, policies: [etc-ridge], plot: none}
