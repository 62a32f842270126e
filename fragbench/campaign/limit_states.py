"""A campaign's limit states, from what a user writes: [NAME=][COLUMN:]VALUE."""

import math
import warnings
from collections.abc import Collection, Sequence
from dataclasses import replace

from fragbench.core.limit_state import COLLAPSE, ONLY_RESPONSE, LimitState
from fragbench.errors import InputError, InputWarning
from fragbench.tables import column_key
from fragbench.tables.names import is_demand

LONE_NAME = "failure"
_LONGEST_NAME = 60
_FORM = "Write [NAME=][COLUMN:]VALUE, as in 0.02, collapse or slight=drift:0.005."


def read_limit_states(
    given: Sequence[str], earlier: Sequence[LimitState] = (), replacing: bool = False
) -> list[LimitState]:
    """Return the earlier states, then the new ones. One that is given again changes nothing."""
    if not given:
        raise InputError(f"--threshold is missing. {_FORM}")
    parsed = [_parse(text) for text in given]
    followed = columns_of(earlier)
    usual = followed[0] if len(followed) == 1 else ONLY_RESPONSE
    # A collapse is one in every column, so it joins the damage scale that comes first.
    stated = [each.response or usual for each in parsed if each.threshold < COLLAPSE]
    first = [*followed, *stated, usual][0]
    states, is_lone = list(earlier), not earlier and len(set(parsed)) == 1
    replaceable = {each.name.casefold() for each in earlier if replacing}
    for text, state in zip(given, parsed, strict=True):
        column = state.response or (usual if state.threshold < COLLAPSE else first)
        if not state.response and state.threshold < COLLAPSE:
            _doubt_name(text, state, column)
        state = replace(state, response=column)
        if not state.name and any(_is_same(state, other) for other in states):
            continue
        state = replace(state, name=state.name or _default_name(state, is_lone))
        names = [each.name.casefold() for each in states]
        if (key := state.name.casefold()) not in names:
            states.append(state)
        elif key in replaceable:
            states[names.index(key)] = state
            replaceable.remove(key)
        elif not _is_same(other := states[names.index(key)], state):
            remedy = ", or add --correct to replace it" if other in earlier else ""
            raise InputError(
                f"--threshold {text}: {other.name} is already {meaning(other)}. "
                f"Give another name{remedy}."
            )
    for place, state in enumerate(states):
        if twin := next((each for each in states[:place] if _is_same(each, state)), None):
            raise InputError(
                f"--threshold: {twin.name} and {state.name} are both {meaning(state)}. Keep one."
            )
    return states


def columns_of(states: Sequence[LimitState]) -> list[str]:
    return list(dict.fromkeys(state.response for state in states))


def rising(states: Sequence[LimitState]) -> list[LimitState]:
    """Order them by demand, as first named, and then by threshold."""
    columns = columns_of(states)
    return sorted(states, key=lambda state: (columns.index(state.response), state.threshold))


def meaning(state: LimitState) -> str:
    if state.threshold == COLLAPSE:
        return "a collapse"
    what = "a demand" if state.response == ONLY_RESPONSE else state.response
    return f"{what} above {state.threshold:g}"


def check_columns(states: Sequence[LimitState], taken: Collection[str]) -> None:
    if clashes := [column for column in columns_of(states) if column in taken]:
        raise InputError(
            f"--threshold: runs.csv has a column {clashes[0]} of its own. "
            "Give the demand's column another name."
        )


def _parse(text: str) -> LimitState:
    """The name and the response are empty where they are left out."""
    name, equals, rest = (part.strip() for part in text.rpartition("="))
    column, colon, value = (part.strip() for part in rest.rpartition(":"))
    if (equals and not name) or (colon and not column_key(column)[:1].isalpha()):
        raise InputError(f"--threshold {text}: a name or a column is missing. {_FORM}")
    if len(name) > _LONGEST_NAME or not name.isprintable() or "=" in name:
        raise InputError(
            f"--threshold {text[:80]!r}: give one limit state, with a name of at most "
            f"{_LONGEST_NAME} printable characters. Repeat the flag for each further one."
        )
    if value.lower() == "collapse":
        return LimitState(name, COLLAPSE, column_key(column))
    try:
        threshold = float(value)
    except ValueError:
        hint = " Use a decimal point, and repeat the flag for each limit state." * ("," in value)
        raise InputError(f"--threshold {text}: {value!r} is no number. {_FORM}{hint}") from None
    if not 0 < threshold < math.inf:
        raise InputError(f"--threshold {text}: give a positive demand, or the word collapse.")
    return LimitState(name, threshold, column_key(column))


def _doubt_name(text: str, state: LimitState, column: str) -> None:
    if state.name and is_demand(state.name) and column_key(state.name) != column:
        warnings.warn(
            f"--threshold {text}: {state.name} names the limit state, whose column is {column}. "
            f"If it is meant as the column, write {column_key(state.name)}:{state.threshold:g}.",
            InputWarning,
            stacklevel=2,
        )


def _default_name(state: LimitState, is_lone: bool) -> str:
    if state.threshold == COLLAPSE:
        return "collapse"
    # As `fit` names them. A rank, such as DS2, would turn wrong once a state is added below it.
    return LONE_NAME if is_lone else f"{state.response} > {state.threshold:g}"


def _is_same(one: LimitState, other: LimitState) -> bool:
    return (one.response, one.threshold) == (other.response, other.threshold)
