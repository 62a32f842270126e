"""The stored result of a run of a user's solver, which spares a second run."""

import json
import math
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from fragbench.errors import InputError, suggest
from fragbench.files import write_atomically

FORMAT_VERSION = 2  # it added the named responses
NOT_CONVERGED = "it did not converge"
NEGATIVE = "its demand is negative, so it is no peak"


@dataclass(frozen=True)
class Run:
    """One run of a user's solver. It has a demand, named responses, or an error."""

    folder: Path  # kept, with the motion and the solver's output, only after an error
    demand: float | None
    error: str = ""
    seconds: float = 0.0
    timeout: float | None = None  # the limit, if that is what ended it
    responses: dict[str, float] = field(default_factory=dict)

    @property
    def crashed(self) -> bool:
        """Unlike a run that overran or did not converge, it may never have got to the analysis."""
        is_empty = self.demand is None and not self.responses
        return is_empty and self.timeout is None and self.error != NOT_CONVERGED

    def with_demand(self, response: str | None) -> Self:
        """Return the run with that response as its demand. A collapse fails every response."""
        if math.inf in (self.demand, *self.responses.values()):
            return replace(self, demand=math.inf, error="")
        if not self.responses and self.demand is not None and response is not None:
            raise InputError(
                f"structure.response={response}: the solver gave one number with no name. Return "
                "a dictionary, or print a line such as 'responses: drift=0.01', or leave it out."
            )
        if not self.responses or (response is None and (self.demand is not None or self.error)):
            return self
        if response is None and len(self.responses) > 1:
            raise InputError(
                f"structure.response: the solver gives {', '.join(self.responses)}. Choose one."
            )
        if response is not None and response not in self.responses:
            raise InputError(
                f"structure.response={response}: the solver gave no such response. "
                f"{suggest(response, self.responses)}"
            )
        value = self.responses[response or next(iter(self.responses))]
        if value >= 0:
            return replace(self, demand=value, error="")
        return replace(self, demand=None, error=NEGATIVE if value < 0 else NOT_CONVERGED)

    def save(self) -> None:
        record: dict[str, object] = {
            "format": 1,  # unless it needs more, since an older release may share the store
            "demand": None if self.demand is None else repr(self.demand),  # JSON has no infinity
            "error": self.error,
            "seconds": self.seconds,
            "timeout": self.timeout,
        }
        if self.responses:
            named = {name: repr(value) for name, value in self.responses.items()}
            record |= {"format": FORMAT_VERSION, "responses": named}
        write_atomically(self.folder.with_suffix(".json"), json.dumps(record) + "\n")
        if not self.error and all(value >= 0 for value in self.responses.values()):
            shutil.rmtree(self.folder, ignore_errors=True)

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        """Return None if the result is missing or damaged."""
        path = folder.with_suffix(".json")
        try:
            record = json.loads(path.read_bytes())
            if record["format"] <= FORMAT_VERSION:
                demand = None if record["demand"] is None else float(record["demand"])
                named = {name: float(v) for name, v in dict(record.get("responses", {})).items()}
                ending = record["error"], record["seconds"], record["timeout"]
                return cls(folder, demand, *ending, named)
        except (OSError, ValueError, KeyError, TypeError):
            return None
        raise InputError(f"{path}: it is from a newer release. Upgrade fragbench.")


def forget_if_all_crashed(store: Path) -> bool:
    """Remove one solver's results if each is a crash, and tell whether they were."""
    paths = list(store.glob("*.json"))
    runs = (Run.load(path.with_suffix("")) for path in paths)
    if any(run and not run.crashed for run in runs):
        return False
    for path in paths:
        path.unlink(missing_ok=True)
    return True
