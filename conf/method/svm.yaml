# @package _global_
defaults:
  - override /design: svm
  - override /estimator: svm
