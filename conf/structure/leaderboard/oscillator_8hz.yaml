# The 90% quantile of its demand is a ductility of about 9.
_target_: fragbench.structures.oscillator.Oscillator
frequency: 8.0  # Hz
damping: 0.02
yield_displacement: 0.0008  # m
hardening: 0.2
response: displacement  # or floor_acceleration, residual_drift
