# @package _global_
defaults:
  - override /design: ida
  - override /estimator: ida
