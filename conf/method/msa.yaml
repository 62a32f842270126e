# @package _global_
defaults:
  - override /design: msa
  - override /estimator: mle
