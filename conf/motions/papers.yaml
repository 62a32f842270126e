# A stand-in for the papers' motions: the generator, at the strength that the IS-AL paper states.
_target_: fragbench.motions.sources.Rescaled
calibration: null  # null is the shipped fixed_corner, for which the factor was set
factor: 0.714  # the 5 Hz oscillator's linear peak then has a 90% quantile of 10 mm
