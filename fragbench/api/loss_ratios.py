"""The argument `loss_ratios`, written as the values of its flag so that one reader checks both."""

from collections.abc import Iterable, Mapping

from fragbench.api.arguments import as_number
from fragbench.errors import InputError

_Ratios = Iterable[float | tuple[float, float]]
LossRatios = _Ratios | Mapping[str, _Ratios]


def as_requests(given: LossRatios | None) -> list[str]:
    if isinstance(given, Mapping):
        return [f"{name}={_listed(ratios)}" for name, ratios in given.items()]
    return [] if given is None else [_listed(given)]


def _listed(ratios: object) -> str:
    if isinstance(ratios, str) or not isinstance(ratios, Iterable):
        raise InputError(f"loss_ratios={ratios!r}: give a list, with a number for each state.")
    cells = (each if isinstance(each, tuple | list) else [each] for each in ratios)
    return ",".join(":".join(repr(as_number("loss_ratios", e)) for e in cell) for cell in cells)
