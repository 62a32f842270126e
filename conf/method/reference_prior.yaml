# @package _global_
defaults:
  - override /design: reference_prior
  - override /estimator: reference_prior
