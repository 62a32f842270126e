_target_: fragbench.designs.msa.ScaledStripes
probabilities: [0.15, 0.35, 0.55, 0.8]  # the chance of failure at which each stripe aims
