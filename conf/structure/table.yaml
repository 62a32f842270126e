# @package _global_
# Your finished simulations as the pool, so `motions` and `im` do not apply.
defaults:
  - override /threshold: quantile
structure:
  _target_: fragbench.structures.table.Table
  path: ???
  im: null  # the column's name; null is the one with a usual name, such as im or pga
  demand: null  # likewise. 'inf' or 'collapse' marks a collapse
  parameters: null  # column names; null is every other column of numbers that vary
  surrogate_inputs: null  # the parameters that a surrogate sees; null is all of them
  yield_demand: null  # for threshold=ductility
  features: []  # columns that are known before a run, such as [pga,'sa_*']
  record: null  # the column that names each row's record, if records repeat
  scale: null  # the column of scale factors, for method=ida and msa
  ida: false  # true if each record's series ends at its collapse
  highest_im: null  # rows above it are left out
