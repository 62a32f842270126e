_target_: fragbench.designs.ida.HuntAndFill
tolerance: 0.25  # a record is traced once its first failure is this near the survival below it
