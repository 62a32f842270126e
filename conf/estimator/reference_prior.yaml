_target_: fragbench.estimators.reference_prior.ReferencePrior
integration: quadrature  # or mcmc
draws: 2000  # in each of four MCMC chains
power: 0.5  # the prior is Jeffreys' times β to this power
