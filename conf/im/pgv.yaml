_target_: fragbench.motions.measures.PGV
combine: geometric_mean  # of a pair's components; or rotd50
