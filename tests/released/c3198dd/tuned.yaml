winners:
  nse_3c560fd0:
    policy: nse
    options: {threshold_constant: 0.14, entry_cutoff: 6}
    point: {network: random, size: 6, sparsity: 2.0, signal: 0.5, horizon: 200}
    code: b779a03a58ca
    experiment: ''
    setting: stated
  own_py_Eager_5e55ffc2:
    policy: own.py:Eager
    options: {rounds: 7}
    point: {network: random, size: 6, sparsity: 2.0, signal: 0.5, horizon: 200}
    code: 5b0dccccf358
    experiment: ''
    setting: stated
