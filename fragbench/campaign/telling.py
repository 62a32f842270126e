"""Taking in results: all of those given, or none if one of them is wrong."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fragbench.campaign.state import Result, Run, State, as_result, demands_in
from fragbench.errors import InputError


class Told(NamedTuple):
    place: str
    number: int
    result: Result | None  # None takes a result back


def apply(state: State, told: Sequence[Told], correct: bool) -> Counter[str]:
    """Change the state, and count what became of the results."""
    columns = state.plan.columns
    merged = _by_run(told, columns)
    for each in merged.values():
        before = state.runs[each.number - 1].result
        # A run that crashed and was tried again contradicts nothing.
        retried = before == "no result" and each.result is not None
        if not (correct or before is None or retried) and _contradicts(
            before, each.result, columns
        ):
            raise InputError(
                f"{each.place}: run {each.number} already has the result {_text(before)}, not "
                f"{_text(each.result)}. Add --correct to replace it. Nothing was stored."
            )
    return Counter(_take(state, state.runs[n - 1], each.result) for n, each in merged.items())


def _by_run(told: Sequence[Told], columns: Sequence[str]) -> dict[int, Told]:
    """Join each run's numbers before any word, so that the order of the rows does not matter."""
    merged: dict[int, Told] = {}
    for each in sorted(told, key=lambda each: not demands_in(each.result)):
        other = merged.setdefault(each.number, each)
        if _contradicts(other.result, each.result, columns):
            raise InputError(
                f"{each.place}: run {each.number} is {_text(each.result)} here, but "
                f"{_text(other.result)} in {other.place}. Keep one. Nothing was stored."
            )
        if numbers := demands_in(each.result):
            each = other._replace(result=as_result(demands_in(other.result) | numbers))
        merged[each.number] = each
    return merged


def _take(state: State, run: Run, told: Result | None) -> str:
    columns, before = state.plan.columns, run.result
    old, new = demands_in(before), demands_in(told)
    if new and before == "collapse" and not _is_whole(told, columns):
        return "left as a collapse"  # which is one in every column
    if new and before == "no result" and not new.keys() & set(columns):
        return "left with no result"
    changed = _differing(old, new)
    if before == told or (new and new.keys() <= old.keys() and not changed):
        return "already known"
    was_known = before != "no result" and not run.is_out(columns)
    if before is not None and (changed or not (old and new)):
        run.corrected_from.append(before)
    run.result = as_result(old | new) if new else told
    if not was_known and not run.is_out(columns):
        run.known_from = len(state.batches) + 1
        return "new"
    if changed or not (new and (old or not was_known)):
        return "corrected"
    return "filled in" if was_known else "in part"


def _contradicts(before: Result | None, now: Result | None, columns: Sequence[str]) -> bool:
    """A demand that no limit state follows may change, since no curve rests on it."""
    old, new = demands_in(before), demands_in(now)
    if old and new:
        return bool(_differing(old, new) & set(columns))
    if None in (before, now) or not (old or new):
        return before != now
    # A word stands for the run, unless its numbers are all there.
    return _is_whole(before, columns) or _is_whole(now, columns)


def _is_whole(result: Result | None, columns: Sequence[str]) -> bool:
    return demands_in(result).keys() >= set(columns)


def _differing(one: dict[str, float], other: dict[str, float]) -> set[str]:
    shared = one.keys() & other.keys()
    return {name for name in shared if not math.isclose(one[name], other[name], rel_tol=1e-9)}


def _text(result: Result | None) -> str:
    if isinstance(result, dict):
        return ",".join(f"{name}:{value}" for name, value in result.items())[:200]
    return "none" if result is None else str(result)
