# The 90% quantile of its demand is a ductility of about 4.
_target_: fragbench.structures.oscillator.Oscillator
frequency: 2.0  # Hz
damping: 0.02
yield_displacement: 0.01  # m
hardening: 0.2
response: displacement  # or floor_acceleration, residual_drift
