# @package _global_
# A stand-in for the SUR paper's oscillator, with the damping, yield rotation and hardening of
# papers/piping. The lever is calibrated to a 90% rotation of 1.8°. PSA is at 5 Hz and 1%.
defaults:
  - override /motions: papers
  - override /im: psa
  - override /threshold: quantile
structure:
  _target_: fragbench.structures.rocking_oscillator.RockingOscillator
  frequency: 5.0  # Hz
  damping: 0.01
  yield_displacement: 0.00807  # m
  hardening: 0.00222  # post-yield over elastic stiffness
  lever: 0.841  # m, the displacement for each radian
  response: displacement  # it has no other
  floor: {frequency: 5.0, damping: 0.02}
