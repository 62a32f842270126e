_target_: fragbench.estimators.regression.FeatureRegression
negligible: 0.1  # a demand under this share of the threshold counts only as being under it
