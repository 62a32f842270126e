# @package _global_
# Your own solver. Give `function` or `command`; docs/own-solver.md has the details.
defaults:
  - override /threshold: fixed
structure:
  _target_: fragbench.structures.external.External
  function: null  # module.name or file.py:name, called with (acceleration, dt)
  command: null  # a list of arguments; it gets a motion's file and prints the demand
  response: null  # the demand, where the solver names several responses
  parameters: {}  # keyword arguments of the function, or {placeholders} of the command
  files: []  # further files that the solver reads; a change reruns it
  timeout: 3600.0  # s
  workers: null  # runs at once; null is one for each core
  on_error: skip  # or failure, survival, stop
  retry: false  # run again those that gave no result before
  store: ${outputs}/simulations
  reference: false  # simulate the whole pool, for the metrics that need the truth
  frequency: null  # Hz, of the first mode, for PSA
  damping: 0.05  # for PSA
  yield_demand: null  # for threshold=ductility
  demand_label: Demand
  twin: null  # a built-in structure with the same demand, to start IS-AL from
# Every simulation is paid for.
replicates: 1
batch: 4
pool:
  size: 10000
