# A property is one number, or a list from the ground up.
_target_: fragbench.structures.shear_building.ShearBuilding
storeys: 3
mass: 2.0e+5  # kg
stiffness: 2.0e+8  # N/m
height: 3.2  # m
yield_drift: 0.003  # over the height
hardening: 0.03  # post-yield over elastic stiffness
damping: 0.05
p_delta: false
response: drift  # or floor_acceleration, residual_drift
