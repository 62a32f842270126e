_target_: fragbench.designs.ida.HuntAndFill
tolerance: 0.5  # a record is traced once its first failure is this near the survival below it
