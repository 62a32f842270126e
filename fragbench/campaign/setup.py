"""From what a user says of a new campaign to the config of its one cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fragbench.config.composition import Point, compose_grid
from fragbench.core.limit_state import COLLAPSE, LimitState
from fragbench.errors import InputError

_DEFAULT_METHOD = "multifidelity"
# For a design or an estimator that is named alone: these two work with nearly any other.
_PARTNERS = ["design=sur", "estimator=jeffreys"]
_NOT_FOR_CAMPAIGNS = ("budget", "replicates", "checkpoints", "split", "outputs", "name", "analysis")


@dataclass(frozen=True)
class Setup:
    """The flags of `fragbench campaign init`."""

    overrides: Sequence[str]
    threshold: Sequence[str]  # one for each limit state
    records: str | None
    dt: float | None  # s
    units: str | None
    im: str | None
    period: float | None  # s
    damping: float | None
    config_dir: Path | None
    scale: str | None = None  # LOW:HIGH
    pairs: bool = False
    layout: str = "two-columns"

    @property
    def keys(self) -> dict[str, str]:
        parts = (each.partition("=") for each in self.overrides)
        return {key.lstrip("+"): value for key, _, value in parts}

    @property
    def words(self) -> list[str]:
        """The command that says the same, without the folder."""
        words = ["init", *self.overrides, *(f"--threshold={each}" for each in self.threshold)]
        for name in ("records", "dt", "units", "scale", "im", "period", "damping", "config_dir"):
            if (value := getattr(self, name)) is not None:
                words.append(f"--{name.replace('_', '-')}={value}")
        words += [f"--layout={self.layout}"] * (self.layout != Setup.layout)
        return words + ["--pairs"] * self.pairs


def compose_point(setup: Setup, states: Sequence[LimitState]) -> Point:
    # A cell needs a number, though the pool does not depend on it.
    threshold = next((each.threshold for each in states if each.threshold < COLLAPSE), 1.0)
    grid = compose_grid(_overrides(setup, threshold), config_dir=setup.config_dir)
    if len(grid.points) > 1 or grid.points[0].choices["structure"] != "external":
        raise InputError(
            "A campaign is one method around your own solver. "
            "Leave out the structure or the experiment."
        )
    point = grid.points[0]
    if setup.records:  # set here, since Hydra's grammar cannot quote every path
        point.config["motions"] |= {"path": setup.records, "dt": setup.dt, "units": setup.units}
    return point


def _overrides(setup: Setup, threshold: float) -> list[str]:
    if (setup.dt or setup.units) and not setup.records:
        raise InputError(
            "--dt and --units describe your records. Name their folder with --records."
        )
    keys = setup.keys
    flags = {"threshold.value": threshold, "im": setup.im} | _mode(setup, keys) | _records(setup)
    if keys.get("threshold", "fixed") != "fixed":
        raise InputError("threshold: a campaign's limit states are its --threshold. Leave it out.")
    for key in keys:
        if flags.get(key) is not None:
            raise InputError(f"{key} is given twice, once by its flag. Keep one.")
        if key in _NOT_FOR_CAMPAIGNS or key.startswith(("hydra.", "hydra/")):
            raise InputError(
                f"{key}: it belongs to 'fragbench run', not to a campaign. Leave it out."
            )
    named = {keys.get("design"), keys.get("estimator")} - {None, _DEFAULT_METHOD}
    method = _PARTNERS if named else [f"design={_DEFAULT_METHOD}", f"estimator={_DEFAULT_METHOD}"]
    source = "records" if setup.scale is None else "scaled"
    return [
        "structure=external",
        *([] if "method" in keys else method),
        *([f"motions={source}", "motions.path=unset"] if setup.records else []),
        *(f"{key}={value}" for key, value in flags.items() if value is not None),
        *setup.overrides,
    ]


def _records(setup: Setup) -> dict[str, str]:
    """Return the settings that --scale and --pairs stand for."""
    settings = {"motions.pairs": "true"} if setup.pairs else {}
    if (setup.pairs or setup.scale is not None) and not setup.records:
        raise InputError(
            f"{'--pairs' if setup.scale is None else '--scale'} is for your own records. "
            "Name their folder with --records."
        )
    if setup.scale is None:
        return settings
    if setup.keys.get("motions", "scaled") != "scaled":
        raise InputError("motions is given twice, once by --scale. Keep one.")
    try:
        low, high = map(float, setup.scale.split(":"))
    except ValueError:
        low = high = 0
    if not 1e-3 <= low < high <= 1e3:
        raise InputError(
            f"--scale {setup.scale}: give the lowest and then the highest factor, as in 0.25:8. "
            "Both lie between 0.001 and 1000."
        )
    return settings | {"motions.scale": f"[{low!r},{high!r}]"}


def _mode(setup: Setup, keys: dict[str, str]) -> dict[str, float | None]:
    """Return the settings that --period and --damping stand for."""
    period, damping = setup.period, setup.damping
    if period is not None and not 1e-6 <= period <= 1e3:
        raise InputError(f"--period {period}: give your structure's first period, in s.")
    if damping is not None and not 0 <= damping < 1:
        raise InputError(f"--damping {damping}: give a ratio, such as 0.05 for 5%.")
    own = {"structure.frequency": period and 1 / period, "structure.damping": damping}
    if (im := setup.im or keys.get("im")) not in ("psa", "avg_psa"):
        return own
    if period is None and not any(key.startswith(("im.", "structure.")) for key in keys):
        raise InputError(f"The IM {im} needs your structure's first period. Add --period.")
    # A spectrum may be taken at another period than the structure's.
    own = {key: value for key, value in own.items() if key not in keys}
    return own | {"im.period": period, "im.damping": damping}
