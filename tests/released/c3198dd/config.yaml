only: [sweep, school]
point: {size: 6, sparsity: 2, signal: 0.5, horizon: 40}
villages: {download: false, search: []}
settings:
  mine: {extends: tuned, size_policies: {6: {nse: {entry_cutoff: 2}}}}
experiments:
  sweep: {runs: 2, settings: [stated, mine], policies: [linucb, nse], network: small_world, vary: {signal: [0.2, 0.5]}, plot: none}
  school: {runs: 1, network: friends.csv, policies: ["own.py:Eager"], options: {"own.py:Eager": {rounds: 5}}, point: {world: late, budget: 2}, plot: none}
