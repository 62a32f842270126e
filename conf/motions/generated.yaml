_target_: fragbench.motions.sources.Generated
calibration: null  # a table from `fragbench calibrate`; null is the shipped one, fixed_corner that of 0.1.0
