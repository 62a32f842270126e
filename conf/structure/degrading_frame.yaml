# From mass to lambda_k, a property is one number, or a list from the ground up.
# The names in brackets are those of OpenSees's IMKPeakOriented and IMKPinching.
_target_: fragbench.structures.degrading.DegradingFrame
storeys: 5
mass: 2.0e+5  # kg
stiffness: 2.0e+8  # N/m (Ke)
height: 3.2  # m; drifts and lambdas are over it
yield_drift: 0.004  # (Fy / Ke)
plastic_drift: 0.006  # from yield to the capping point (Up)
post_capping_drift: 0.015  # from there to zero strength (Upc)
ultimate_drift: 0.04  # a collapse (Uu)
capping_strength: 1.05  # (Fmax / Fy)
residual_strength: 0.1  # (Fres / Fy)
lambda_s: 0.15  # energy capacity over Fy, for strength; 0 is no loss
lambda_c: 0.15  # for post-capping strength
lambda_a: 0.15  # for reloading stiffness
lambda_k: 0.3  # for unloading stiffness
exponent: 1.0  # (c)
hysteresis: peak_oriented  # or pinched
kappa_f: 0.5  # if pinched
kappa_d: 0.5
damping: 0.05
p_delta: true
response: drift  # or floor_acceleration, residual_drift
