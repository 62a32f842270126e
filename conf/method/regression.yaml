# @package _global_
defaults:
  - override /design: random
  - override /estimator: regression
