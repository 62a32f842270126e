"""Calling a class with a user's settings, with one clear message for a bad one."""

import inspect
from collections.abc import Callable
from typing import Any

import pydantic

from fragbench.config.nested import Config
from fragbench.errors import InputError, suggest


def construct(factory: Callable[..., Any], settings: Config, prefix: str = "") -> Any:
    """Call a class with a user's settings, whose keys start with `prefix` in messages."""
    check_keys(factory, settings, prefix)
    try:
        return factory(**settings)
    except pydantic.ValidationError as error:
        raise InputError(_explain(error, prefix)) from None
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{prefix.rstrip('.')}: {error}") from None
    except Exception as error:  # a user's class may raise anything
        raise InputError(
            f"{prefix.rstrip('.')}: it cannot be built ({type(error).__name__}: {error}). "
            "Check its settings and its class."
        ) from None


def check_keys(factory: Callable[..., Any], settings: Config, prefix: str) -> None:
    try:
        parameters = inspect.signature(factory).parameters
    except ValueError:  # a compiled function may state no signature
        return
    if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
        for key in settings.keys() - parameters.keys():
            hint = suggest(f"{prefix}{key}", (prefix + name for name in parameters))
            raise InputError(f"{prefix}{key}: no such key. {hint}")


def _explain(error: pydantic.ValidationError, prefix: str) -> str:
    fault = error.errors()[0]
    # Pydantic also names the branch of a union that it tried, which is no key of the user's.
    path = [str(part) for part in fault["loc"][:1]]
    path += [part for part in fault["loc"][1:] if isinstance(part, str) and _is_key(part)]
    key = (prefix + ".".join(path)).rstrip(".")
    cause = (
        fault["msg"].removeprefix("Value error, ").replace("Input should", "it should").rstrip(".")
    )
    if fault["type"] == "missing":
        return f"{key} has no value. Add {key}=..."
    place = f"{key}={fault['input']}" if path else key
    cause += "" if cause.endswith("?") else "."
    return f"{place}: {cause}" if place else cause


def _is_key(part: str) -> bool:
    return part.isidentifier() and part not in ("float", "int", "str", "bool")
