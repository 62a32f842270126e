"""Models whose chance of failure follows one linear score of a candidate's features."""
