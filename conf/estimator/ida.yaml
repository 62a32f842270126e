_target_: fragbench.estimators.ida.Capacities
