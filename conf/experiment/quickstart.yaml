# @package _global_
# The headline methods on the oscillator, on all cores.
defaults:
  - override /hydra/launcher: joblib
name: quickstart
replicates: 100
split: 2
pool:
  size: 20000
  test_size: 5000
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      method: multifidelity,sur,isal,mle,rs  # the slowest first, so that the workers end together
