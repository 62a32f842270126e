_target_: fragbench.motions.measures.PGA
combine: geometric_mean  # of a pair's components; or rotd50
