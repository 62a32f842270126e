_target_: fragbench.designs.svm.NearestMargin
descriptors: 4  # the IM, the linear twin, then the features that best explain the others
cost: 3.0  # the SVM's C
