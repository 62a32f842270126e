# What a report says of each design, estimator and fit. {name} cites one of the sources.
sources:
  baker: Baker, "Efficient analytical fragility function fitting using dynamic structural analysis" (2015)
  ida: Vamvatsikos and Cornell, "Incremental dynamic analysis" (2002)
  isal: Gauchy, Feau and Garnier, "Importance sampling based active learning for parametric seismic fragility curve estimation"
  jeffreys: Van Biesbroeck, Gauchy, Feau and Garnier, "Reference prior for Bayesian estimation of seismic fragility curves"
  lallemant: Lallemant, Kiremidjian and Burton, "Statistical procedures for developing earthquake damage fragility curves" (2015)
  low_fidelity: Van Biesbroeck, Gauchy, Feau and Garnier, "Design of experiments based on a low fidelity model for seismic fragility curves estimation" (2024)
  porter: Porter, Kennedy and Bachman, "Creating fragility functions for performance-based earthquake engineering" (2007)
  reference_prior: Van Biesbroeck, Gauchy, Feau and Garnier, "Robust a posteriori estimation of probit-lognormal seismic fragility curves via sequential design of experiments and constrained reference prior"
  shinozuka: Shinozuka, Feng, Lee and Naganuma, "Statistical analysis of fragility curves" (2000)
  sur: Gauchy, Feau and Garnier, "Estimation of seismic fragility curves by sequential design of experiments" (2022)
  svm: Sainct, Feau, Martinez and Garnier, "Efficient methodology for seismic fragility curves estimation by active learning on support vector machines" (2020)
  thesis: Gauchy, "Uncertainty quantification methodology for seismic fragility curves of mechanical structures" (doctoral thesis, 2022)
  default_fit: The fragbench manual, "The default fit to demands"
  estimators: The fragbench manual, "Classical estimators and designs"
  multifidelity: The fragbench manual, "Multifidelity"
  rivals: The fragbench manual, "Rival methods"

methods:
  design=ida: >-
    Each record was scaled up until it failed, and its capacity was then narrowed by bisection: an
    incremental dynamic analysis by hunt and fill {ida}.
  design=isal: >-
    The motions were drawn by importance sampling, most often where the latest curve's loss varies
    most. Each draw carries a weight that undoes this preference {isal}.
  design=msa: >-
    Records were scaled to a few stripes of the IM, which were placed from the results so far {baker}.
  design=multifidelity: >-
    The responses of simple oscillators to every candidate motion served to predict its demand. Most
    runs went to motions whose outcome was uncertain, so their share of failures is not a
    probability. A few were drawn at random, to audit the prediction {multifidelity}.
  design=random: >-
    The motions were drawn from the candidates at random, with replacement {isal}.
  design=reference_prior: >-
    Each run took the IM whose outcome was expected to move the posterior of the median and the
    dispersion most {reference_prior}.
  design=sobol: >-
    Each run took the IM at which a failure or a survival would move the mean curve most, as judged
    by a Bayesian regression of the log demand {low_fidelity}.
  design=stripes: >-
    The runs visited evenly spaced levels of the IM in turn, each with an unused candidate near that
    level {thesis}.
  design=sur: >-
    Each run took the motion that was expected to lower the curve's variance most, as judged by a
    Gaussian process of the log demand: stepwise uncertainty reduction {sur}.
  design=svm: >-
    Each run took the motion nearest the boundary between failure and survival, as drawn by a support
    vector machine {svm}.
  design=uniform: >-
    The runs were spread at random over a range of the IM, each with the nearest unused candidate
    {estimators}.

  estimator=bayes_linear: >-
    The log demand is taken as a line in log IM with normal scatter, and fitted by Bayesian regression.
    The curve is lognormal, and its band is a credible interval {low_fidelity}.
  estimator=cloud: >-
    A line with normal scatter is fitted to log demand against log IM: a cloud analysis. The chance of
    a collapse, if any run collapsed, is a logistic regression on log IM {thesis}.
  estimator=gamma_normal: >-
    A lognormal curve is fitted to the failures and survivals under a Gamma-normal prior. It takes the
    posterior medians of its two parameters, and its band is a credible interval {thesis}.
  estimator=gp: >-
    A Gaussian process is fitted to log demand against log IM. The curve is the posterior mean of the
    chance of exceeding the threshold, and has no set shape {thesis}.
  estimator=gp_heteroskedastic: >-
    A Gaussian process, whose scatter changes with the IM, is fitted to log demand against log IM. The
    curve is the posterior mean of the chance of exceeding the threshold, and has no set shape {thesis}.
  estimator=ida: >-
    Each record's capacity is the IM at which it first crosses the threshold {ida}. A lognormal law is
    fitted to the capacities by maximum likelihood, and one that is only bounded counts as censored {baker}.
  estimator=jeffreys: >-
    A lognormal curve is fitted to the failures and survivals under Jeffreys' prior. It takes the
    posterior medians of its two parameters, and its band is a credible interval {jeffreys}.
  estimator=kernel: >-
    The curve is the share of failures, smoothed by a Gaussian kernel in log IM. It need not rise, and
    its band ignores the bias of smoothing {estimators}.
  estimator=kmeans: >-
    The curve joins the shares of failures in K-means clusters of log IM. It need not rise, and its
    band joins Wilson's intervals {thesis}.
  estimator=least_squares: >-
    A lognormal curve is fitted to the failures and survivals by weighted least squares, with a penalty
    on a small dispersion. Its band comes from the sandwich covariance {isal}.
  estimator=mle: >-
    A curve of two parameters, lognormal by default, is fitted to the failures and survivals by maximum
    likelihood {shinozuka} {baker}.
  estimator=multifidelity: >-
    The log demand is regressed on the oscillators' responses, in a Bayesian model in which a collapse
    or a run far from the threshold counts only as above or below it. The predicted chances of failure
    are averaged over all candidates at each IM, with no lognormal shape assumed, and corrected by any
    runs that were drawn with known odds. The band holds the error of the regression and that of a
    limited set of records {multifidelity}.
  estimator=reference_prior: >-
    A lognormal curve is fitted to the failures and survivals under Jeffreys' prior times a power of the
    dispersion. It takes the posterior medians, and its band is a credible interval {reference_prior}.
  estimator=regression: >-
    The log demand is regressed on the logs of the IM and of any further predictors, with a ridge
    penalty. The predicted chances of failure are averaged over all candidates at each IM {rivals}.
  estimator=sklearn: >-
    A scikit-learn model is fitted to the failures or to the log demands, and its predictions are turned
    into chances of failure {estimators}.
  estimator=svm: >-
    A linear support vector machine separates failures from survivals. A logistic function turns its
    scores into chances, which are averaged over all candidates at each IM {svm}.

  # The fits that only a table gets.
  capacities: >-
    A lognormal law is fitted to the capacities by maximum likelihood {porter}. One that is only bounded
    counts as censored {baker}.
  censored: >-
    A line is fitted to log demand against log IM near the threshold, and every other run counts only as
    above or below it: a censored regression, which gives a lognormal curve {default_fit}.
  crossings: >-
    Each record's capacity is the IM at which it first crosses the threshold {ida}.
  ordered: >-
    The damage states are fitted together by maximum likelihood, as lognormal curves that share one
    dispersion and so never cross: an ordinal probit model {lallemant}.
  shares: >-
    A lognormal curve is fitted to the shares of failures by a probit quasi-likelihood. Their totals are
    unknown, so the band takes each row as one case {lallemant}.
