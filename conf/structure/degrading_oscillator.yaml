# The names in brackets are those of OpenSees's IMKPeakOriented and IMKPinching.
_target_: fragbench.structures.degrading.DegradingOscillator
frequency: 1.4  # Hz, without P-Δ
damping: 0.05
yield_displacement: 0.02  # m (Fy / Ke)
plastic_displacement: 0.03  # m, from yield to the capping point (Up)
post_capping_displacement: 0.08  # m, from there to zero strength (Upc)
ultimate_displacement: 0.15  # m, a collapse (Uu)
capping_strength: 1.1  # (Fmax / Fy)
residual_strength: 0.2  # (Fres / Fy)
lambda_s: 1.0  # m, energy capacity over Fy, for strength; 0 is no loss
lambda_c: 1.0  # for post-capping strength
lambda_a: 1.0  # for reloading stiffness
lambda_k: 2.0  # for unloading stiffness
exponent: 1.0  # (c)
hysteresis: peak_oriented  # or pinched
kappa_f: 0.5  # if pinched
kappa_d: 0.5
stability: 0.03  # the share of the stiffness that P-Δ takes
response: displacement  # or floor_acceleration, residual_drift
