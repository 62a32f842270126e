_target_: fragbench.designs.reference_prior.GreatestDivergence
power: 0.5  # the prior is Jeffreys' times β to this power
