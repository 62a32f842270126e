# Later entries win: a structure may bring its own IM and threshold, a method its design and estimator.
defaults:
  - _self_
  - motions: generated
  - im: pga
  - threshold: ductility
  - structure: oscillator
  - design: isal
  - estimator: least_squares
  - method: null
  - analysis: null
  - optional _preset: null  # internal: what an experiment sets for one structure alone

outputs: ./outputs
name: default  # the experiment's: its folder, and its name in MLflow
seed: 0
replicates: 100
budget: 120  # simulations a replicate, the initial ones included
checkpoints: null  # sample sizes to score, such as [50,100]; null is 20, 40, 60, ...
im_range: null  # [lowest,highest] for SUR and sensitivity; null is the pool's median to 99.9%
batch: 1  # simulations that a design chooses before it sees their results
split: 1  # jobs that share one cell's replicates under a parallel launcher
pool:
  size: 100000
  test_size: 10000
  clusters: null  # a number makes the reference curve K-means, as in the papers; null is a spline
  reference_size: null  # other motions that give the reference curve; null is the pool's own
  per_replicate: null  # records that each replicate draws as its own pool, or all; null shares one
  linear_twin: true  # false withholds the linear twin's response from the methods
  pushover: null  # for better features: a file, the yield strength over the weight, or own
hydra:
  sweeper:
    params: {}  # Hydra's own null cannot be added to from the command line
