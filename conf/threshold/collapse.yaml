# Only a collapse fails: a demand of inf.
_target_: fragbench.problems.thresholds.Collapse
