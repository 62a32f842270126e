_target_: fragbench.motions.measures.PSA
period: null  # s; null is the structure's own
damping: null  # null is the structure's own
combine: geometric_mean  # of a pair's components; or rotd50
