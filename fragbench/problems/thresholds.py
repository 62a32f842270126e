"""Thresholds: failure is a demand above one."""

import warnings
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.errors import InputError, InputWarning
from fragbench.keys.users_code import is_built_in
from fragbench.settings import Positive, Probability, component
from fragbench.structures.interface import CanCollapse, SeveralResponses
from fragbench.structures.parts import innermost, solver_of
from fragbench.structures.table import Table
from fragbench.structures.uncertain import Uncertain

# Where a structure states no demand at collapse, the threshold is this many times the largest that
# stood. The room is for test and reference motions, which may stand under more than the pool's.
_ABOVE_STANDING = 3.0
# With no demand known either, it is this ductility, or else a number that suits any unit.
_UNREACHED_DUCTILITY, _UNREACHED_DEMAND = 100.0, 1e12


@runtime_checkable
class Threshold(Protocol):
    """A rule that gives the demand at failure."""

    @property
    def needs_demands(self) -> bool: ...

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        """Return the threshold in the demand's unit, given the whole pool's demands."""


@runtime_checkable
class DependsOnStructure(Protocol):
    """A threshold that needs to know more of the structure than its yield point."""

    def for_structure(self, structure: Any) -> Threshold:
        """Return the rule for this structure, or refuse it."""


def rule_for(threshold: Threshold, structure: Any) -> Threshold:
    """Return the rule whose `needs_demands` and `resolve` hold for the structure."""
    if isinstance(threshold, DependsOnStructure):
        return threshold.for_structure(structure)
    return threshold


@component
class Ductility:
    """A multiple of the demand at first yield."""

    factor: Positive = 2.0

    needs_demands = False

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        if yield_demand is None:
            raise InputError(
                "threshold=ductility: this structure has no yield point. "
                "Use threshold=quantile or threshold=fixed."
            )
        return self.factor * yield_demand

    def for_structure(self, structure: Any) -> Threshold:
        own = innermost(structure)
        if isinstance(own, SeveralResponses) and structure.yield_demand is None:
            raise InputError(
                f"threshold=ductility: the response {own.response} has no yield point. "
                "Use threshold=quantile or threshold=fixed."
            )
        return self


@component
class Quantile:
    """The demand that a share `level` of the pool does not exceed."""

    level: Probability = 0.9

    needs_demands = True

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        return float(np.quantile(demand, self.level, method="inverted_cdf"))


@component
class Fixed:
    """A value in the demand's own unit."""

    value: Positive

    needs_demands = False

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        return self.value


@component
class Collapse:
    """Only a collapse fails: an infinite demand.

    The threshold is still a number, which methods measure the standing runs against. It is the
    structure's own drift or displacement at collapse. Where it states none, it is three times the
    largest demand that stood.

    Examples
    --------
    >>> Collapse().resolve(np.array([0.5, 2.0, np.inf]), None)
    6.0
    """

    needs_demands = True

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        _check_both_outcomes(demand)
        return _ABOVE_STANDING * float(demand[np.isfinite(demand)].max()) or 1.0

    def for_structure(self, structure: Any) -> Threshold:
        own, solver = innermost(structure), solver_of(structure)
        if solver is not None and not solver.reference:
            return _Unreached()
        if isinstance(own, CanCollapse):
            can_collapse = own.can_collapse
        else:  # only the demands can tell, of a user's structure
            can_collapse = solver is not None or isinstance(own, Table) or not is_built_in(own)
        if not can_collapse:
            raise InputError(
                f"threshold=collapse: this {type(own).__name__} cannot collapse. Use "
                "structure=degrading_oscillator or degrading_frame, or another threshold."
            )
        stated = _collapse_demand(structure)
        return self if stated is None else _Stated(stated)


@dataclass(frozen=True)
class _Stated:
    """The structure's own demand at collapse."""

    value: float

    needs_demands = False

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        if len(demand):
            _check_both_outcomes(demand)
        return self.value


class _Unreached:
    """For a costly solver, whose threshold is fixed before any run."""

    needs_demands = False

    def resolve(self, demand: FloatArray, yield_demand: float | None) -> float:
        value = _UNREACHED_DEMAND if yield_demand is None else _UNREACHED_DUCTILITY * yield_demand
        warnings.warn(
            f"threshold=collapse: no demand is known yet, so the threshold is {value:g}. Methods "
            "that use demands learn more from threshold=fixed, at the demand that you count as a "
            "collapse.",
            InputWarning,
            stacklevel=1,
        )
        return value


def _collapse_demand(structure: Any) -> float | None:
    """Return the stated demand at collapse, unless it differs from one candidate to the next."""
    if not isinstance(own := innermost(structure), CanCollapse):
        return None
    others = structure.extremes if isinstance(structure, Uncertain) else []
    stated = {own.collapse_demand, *(innermost(each).collapse_demand for each in others)}
    return stated.pop() if len(stated) == 1 else None


def _check_both_outcomes(demand: FloatArray) -> None:
    if not np.isinf(demand).any():
        raise InputError(
            f"threshold=collapse: none of the pool's {len(demand)} candidates collapses (a demand "
            "of inf). Use stronger motions, a weaker structure, or another threshold."
        )
    if not np.isfinite(demand).any():
        raise InputError(
            f"threshold=collapse: all of the pool's {len(demand)} candidates collapse. "
            "Use weaker motions or a stronger structure."
        )
