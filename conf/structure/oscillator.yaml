_target_: fragbench.structures.oscillator.Oscillator
frequency: 5.0  # Hz
damping: 0.02
yield_displacement: 0.005  # m
hardening: 0.2  # post-yield over elastic stiffness
response: displacement  # or floor_acceleration, residual_drift
