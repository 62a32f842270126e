"""Reading --loss-ratios, and finding the damage states that each list is meant for."""

import itertools
import math
from collections.abc import Mapping, Sequence

from fragbench.errors import InputError, suggest
from fragbench.risk.loss import LossRatio


def match_ratios(
    requests: Sequence[str], scales: Mapping[str, Sequence[str]]
) -> dict[str, list[LossRatio]]:
    """Give ratios to classes or demands, whose states `scales` names. A request is [NAME=]R,R:COV.

    A list with no name serves those that have no list of their own, if their states are the same.
    """
    given: dict[str | None, str] = {}
    for request in dict.fromkeys(requests):
        name, named, _ = request.rpartition("=")
        if named and name not in scales:
            hint = suggest(name, filter(None, scales)) if any(scales) else "Leave the name out."
            raise _refusal(request, f"no class or demand is named {name!r}. {hint}")
        if given.setdefault(name if named else None, request) != request:
            raise _refusal(request, "these states already have ratios. Give one list for them.")
    if (shared := given.pop(None, None)) is not None:
        rest = [name for name in scales if name not in given]
        if not rest:
            raise _refusal(shared, "every class or demand has a list of its own. Drop this one.")
        if len({tuple(scales[name]) for name in rest}) > 1:
            listed = "; ".join(f"{name!r} has {', '.join(scales[name])}" for name in rest[:4])
            raise _refusal(
                shared,
                f"the states differ ({listed}). Say whose ratios these are, as in "
                f"'{rest[0]}={shared}'.",
            )
        given |= dict.fromkeys(rest, shared)
    return {name: _read(given[name], states) for name, states in scales.items() if name in given}


def _read(request: str, states: Sequence[str]) -> list[LossRatio]:
    try:
        cells = [cell.split(":", 1) for cell in request.rpartition("=")[2].split(",")]
        ratios = [LossRatio(*map(float, cell)) for cell in cells]
    except ValueError:
        raise _refusal(
            request, "give numbers such as 0.1,0.5,1, or 0.1:0.3 for a ratio and its COV."
        ) from None
    if len(ratios) != len(states):
        raise _refusal(
            request,
            f"give one ratio for each state that has a curve ({', '.join(states)}), and none for "
            "no damage.",
        )
    if not all(0 <= each.mean <= 1 for each in ratios) or not any(e.mean for e in ratios):
        raise _refusal(request, "give shares of the value, from 0 to 1 and not all 0.")
    if any(heavier.mean < lighter.mean for lighter, heavier in itertools.pairwise(ratios)):
        raise _refusal(request, f"the ratios fall. Give them in the order {', '.join(states)}.")
    for mean, cov in ratios:
        most = math.sqrt(1 / mean - 1) if mean else 0.0
        if not 0 <= cov <= most:
            raise _refusal(
                request,
                f"a loss between 0 and 1 with a mean of {mean:g} cannot have a COV of {cov:g}. "
                + (f"Give one from 0 to {most:.3g}." if most else "Leave it out."),
            )
    return ratios


def _refusal(request: str, cause: str) -> InputError:
    return InputError(f"--loss-ratios {request}: {cause}")
