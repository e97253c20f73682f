experiments:
  main: &mine
    settings: [tuned]
    policies: [linucb, netc, nse, nse-fs, "pooled.py:Pooled"]
  villages: *mine
tuning:
  experiments: [main, villages]
  policies: ["pooled.py:Pooled"]
  grids:
    "pooled.py:Pooled":
      rounds: [200, 500, 1000, 1500, 2000, 3000, 4500, 7000]
      cutoff: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4]
style:
  width: 3.3
  font_size: 8
  heading: false
  random_play: false
  labels: {linucb: Baseline, "pooled.py:Pooled": Pooled (ours)}
