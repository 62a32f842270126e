_target_: fragbench.motions.measures.AveragePSA
period: null  # s; null is the structure's own
damping: null  # null is the structure's own
shortest: 0.2  # times the period
longest: 3.0
count: 10
combine: geometric_mean  # of a pair's components; or rotd50
