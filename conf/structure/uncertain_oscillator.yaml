# Gauchy's thesis, Table 5.2. These are the means; its mass and stiffness give 4.77 Hz.
_target_: fragbench.structures.oscillator.SpringMass
mass: 300.0  # kg
stiffness: 2.7e+5  # N/m
damping: 0.015
yield_displacement: 0.005  # m
hardening: 2.0e-4  # post-yield over elastic stiffness
response: displacement  # or floor_acceleration, residual_drift
uncertain:
  mass: {distribution: uniform, variation: 0.3, arguments: null}
  stiffness: {distribution: uniform, variation: 0.3, arguments: null}
  damping: {distribution: uniform, variation: 0.3, arguments: null}
  yield_displacement: {distribution: uniform, variation: 0.3, arguments: null}
  hardening: {distribution: uniform, variation: 0.3, arguments: null}
surrogate_inputs: null  # such as [mass,stiffness]; null is all of them
