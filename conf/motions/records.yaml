# @package _global_
motions:
  _target_: fragbench.motions.sources.Recorded
  path: ???  # a folder or a zip of records
  dt: null  # s, for files that state none
  units: null  # for files that state none
  pairs: false  # true takes both horizontal components as one motion
# A folder seldom holds the default budget's worth of records.
budget: 40
