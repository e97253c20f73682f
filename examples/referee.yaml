# Give this after paper.yaml. It asks how results change with the horizon, and makes an ablation.
variants:  # names for a policy with some options
  pooled: {policy: "pooled.py:Pooled"}
  no-cutoff: {policy: pooled, options: {cutoff: 0}}
experiments:
  growth:
    runs: 20
    policies: [netc, nse-fs, pooled]
    point: {size: 60, sparsity: 6}
    vary: {horizon: [2000, 8000, 32000], network: [small_world, communities]}
    plot: final
    axes: log
    bands: interval
    measures: [estimation_error, "measures.py:right_signs"]
  ablation:
    runs: 20
    policies: [nse-fs, pooled, no-cutoff]
    point: {size: 60, sparsity: 6, horizon: 8000}
    vary: {noise_scale: [0.5, 1, 2]}
    plot: final
    bands: interval
    timed: true
only: [growth, ablation]
villages: {download: false}  # these experiments need no village data
tuning:
  experiments: [growth, ablation]
  policies: null  # search every policy at each point, and not only ours
  runs: 10
style:
  labels: {pooled: Pooled (ours), no-cutoff: "Pooled, $c = 0$", noise_scale: 'Noise $\sigma$'}
