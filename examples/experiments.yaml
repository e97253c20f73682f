experiments:
  denser:
    title: Regret on denser networks
    runs: 20
    settings: [tuned]
    policies: [nse, nse-fs]
    point: {size: 60, horizon: 5000}
    vary: {sparsity: [10, 30]}
  friends:
    network: examples/friends.csv
    runs: 5
    policies: [nse, thompson-fs]
    point: {signal: 0.5, horizon: 2000}
