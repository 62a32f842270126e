"""From a component to a key that changes with all that decides its results."""

import dataclasses
import enum
import hashlib
import json
import sys
from functools import cache, partial
from pathlib import Path, PurePath
from typing import Any, Protocol, runtime_checkable

import numpy as np

from fragbench.errors import InputError
from fragbench.keys.stable_ids import stable_id
from fragbench.keys.users_code import digest_of_code, is_built_in

# Raise this when a change alters computed numbers: stored cells are keyed by it.
NUMERICS_VERSION = 4
# Raise this too if motions, IMs or demands change: cached pools are keyed by it.
POOL_VERSION = 1

# By id: a user's object, kept so that the id stays its own, and its description when it was built.
_AS_BUILT: dict[int, tuple[object, Any]] = {}


def added_setting(default: Any) -> Any:
    """Declare a setting that came after a release. At its default it changes no key."""
    return dataclasses.field(default=default, metadata={"added": True})


@runtime_checkable
class StatesIdentity(Protocol):
    """A component that reads files, or has settings that change no result."""

    def identity(self) -> object:
        """A property: all that decides its results, which then keys it."""


def describe(value: Any) -> Any:
    """Return plain data that identifies a component: its class and its settings."""
    if value is None or isinstance(value, str | int | float):
        return value
    if id(value) in _AS_BUILT:
        return _AS_BUILT[id(value)][1]
    if isinstance(value, type):
        return _describe_class(value)
    kind: type = type(value)
    if issubclass(type(value), StatesIdentity):
        return [_describe_class(kind), describe(value.identity)]
    if dataclasses.is_dataclass(value):
        held = {field: getattr(value, field.name, None) for field in dataclasses.fields(value)}
        settings = {
            field.name: describe(own)
            for field, own in held.items()
            if not (field.metadata.get("added") and _is_default(own, field.default))
        }
        return {"_target_": _describe_class(kind), **settings}
    if isinstance(value, dict):
        return {key: describe(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [describe(entry) for entry in value]
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    return _describe_other(value)


def note_maker(built: object, factory: object, settings: dict[str, Any]) -> None:
    """Fix the description of a user's object now, since fitting may change what it holds.

    One that cannot be looked into, such as a scikit-learn model, is known by how it was made.
    """
    if is_built_in(built):
        return
    try:
        description = describe(built)
    except _OpaqueError:
        description = describe([type(built), factory, settings])
    _AS_BUILT[id(built)] = built, description


def forget_descriptions() -> None:
    """Make the next key look at a user's classes again, which may have been edited."""
    _AS_BUILT.clear()
    _describe_class.cache_clear()


def fingerprint(*values: Any, version: int | None = None) -> str:
    """Return a key that changes with any of the values and with `version`: the numerics' own."""
    own = NUMERICS_VERSION if version is None else version
    text = json.dumps([own, describe(values)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _is_default(value: Any, default: Any) -> bool:
    return value is None if default is None else bool(value == default)


class _OpaqueError(InputError):
    """An object's settings cannot be told."""


def _describe_other(value: Any) -> Any:
    if isinstance(value, partial):
        return ["partial", describe([value.func, value.args, value.keywords])]
    if isinstance(value, enum.Enum):
        return [_describe_class(type(value)), value.name]
    if isinstance(value, set | frozenset):
        return sorted(map(describe, value), key=repr)
    if isinstance(value, PurePath | np.generic | np.ufunc):
        return str(value)
    # A lambda, an inner function or an object's method may hold values that its name does not tell.
    is_bound = not isinstance(getattr(value, "__self__", None), type | type(sys) | None)
    if callable(value) and "<" not in getattr(value, "__qualname__", "<") and not is_bound:
        return _describe_class(value)
    raise _OpaqueError(
        f"A setting holds a {type(value).__name__}, which cannot be told from another in a cache. "
        "Give it in the config with a _target_, or make it within the method that uses it."
    )


@cache
def _describe_class(cls: Any) -> str:
    """Name a class or a function."""
    if cls.__module__.startswith("fragbench."):
        return stable_id(cls.__qualname__)
    name = f"{cls.__module__}.{cls.__qualname__}"
    if cls.__module__ == "__main__":  # no file tells what a notebook's or a script's class does
        return f"{name}@{digest_of_code(cls)}"
    source = getattr(sys.modules.get(cls.__module__), "__file__", None)
    if source is None or not Path(source).is_file():
        return name
    # A user's class has no version of its numerics, so any edit to its file counts as one.
    return f"{name}@{hashlib.sha256(Path(source).read_bytes()).hexdigest()}"
