only: [main]
point: {size: 6, sparsity: 2, signal: 0.5, horizon: 200}
villages: {download: false, search: []}
experiments:
  main: {runs: 2, settings: [stated, tuned], policies: [nse, "own.py:Eager"]}
tuning:
  runs: 2
  policies: [nse, "own.py:Eager"]
  grids: {"own.py:Eager": {rounds: [7, 30, 150]}}
