only: [sweep, school]
point: {size: 6, sparsity: 2, signal: 0.5, horizon: 40}
villages: {download: false, search: []}
settings:
  mine: {extends: step_actions, policies: {nse: {threshold_constant: 0.1}}}
experiments:
  sweep: {runs: 2, settings: [stated, mine], policies: [linucb, nse], vary: {signal: [0.2, 0.5]}, plot: none}
  school: {runs: 1, network: friends.csv, policies: [nse], plot: none}
