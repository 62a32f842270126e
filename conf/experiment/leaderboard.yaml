# @package _global_
# Six methods on the 30 bilinear problems, each with one pool. `fragbench leaderboard` has them all.
defaults:
  - override /threshold: quantile

name: leaderboard
replicates: 200
checkpoints: [12, 20, 40]
pool:
  reference_size: 1000000
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      structure: oscillator,leaderboard/oscillator_2hz,leaderboard/oscillator_8hz,shear_building,piping
      im: pga,psa
      threshold.level: 0.75,0.9,0.99
      method: rs,mle,isal,sur,pe,multifidelity
