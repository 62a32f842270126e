_target_: fragbench.estimators.svm.SupportVectors
descriptors: 5  # the IM, the linear twin, then the features that best explain the others
cost: 0.5  # the SVM's C
