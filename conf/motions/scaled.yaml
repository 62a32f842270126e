# @package _global_
# Each record is equally likely, and its factor is log-uniform: docs/scaled-records.md.
motions:
  _target_: fragbench.motions.scaled.Scaled
  path: ???  # a folder or a zip of records
  dt: null  # s, for files that state none
  units: null  # for files that state none
  scale: [0.25, 8.0]  # the lowest and the highest factor
  pairs: false  # true takes both horizontal components as one motion
# More scalings of the same records add little.
pool:
  size: 10000
