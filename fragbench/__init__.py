"""A benchmark suite for seismic fragility curves.

The names in `__all__` are the Python API, with the members that docs/reference.md lists. Every
submodule is internal. The names load on first use, so that commands start quickly.
__init__.pyi repeats them for type checkers.
"""

from importlib import import_module

from fragbench.caches import place_caches_if_possible

__version__ = "0.2.0"

_HOMES = {
    "BayesLinear": "estimators.bayes_linear",
    "BoundaryDesign": "designs.multifidelity",
    "Campaign": "api.campaigns",
    "Capacity": "risk.safety_factors",
    "Cloud": "estimators.cloud",
    "Draws": "core.design",
    "Factor": "risk.safety_factors",
    "Fragility": "api.fragility",
    "GammaNormal": "estimators.bayes_binary",
    "GaussianProcess": "estimators.gp",
    "Hazard": "risk.hazard",
    "ImportanceSampling": "designs.isal",
    "InputError": "errors",
    "Jeffreys": "estimators.bayes_binary",
    "KMeans": "estimators.kmeans",
    "KernelSmoother": "estimators.kernel",
    "LeastSquares": "estimators.least_squares",
    "MaximumLikelihood": "estimators.mle",
    "MultifidelityRegression": "estimators.multifidelity",
    "Observations": "core.observations",
    "Oscillator": "structures.oscillator",
    "Pool": "core.pool",
    "Random": "designs.random",
    "Results": "api.results",
    "ScikitLearn": "estimators.scikit_learn",
    "SobolIndex": "designs.sobol",
    "Status": "core.curve",
    "StepwiseUncertaintyReduction": "designs.sur",
    "Stripes": "designs.stripes",
    "Study": "core.study",
    "Trait": "core.traits",
    "Uniform": "designs.uniform",
    "assess": "risk.risk",
    "fit_table": "api.fitting",
    "load_results": "api.results",
    "method": "api.methods",
    "read_records": "motions.reading",
    "run": "api.running",
}
__all__ = list(_HOMES)

place_caches_if_possible()  # before any kernel is defined


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'fragbench' has no attribute {name!r}")
    return getattr(import_module(f"fragbench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
