"""Building the objects that a config describes."""

import json
import pkgutil
from functools import lru_cache, partial
from typing import Any

from fragbench.config.construction import check_keys, construct
from fragbench.config.nested import Config
from fragbench.errors import InputError
from fragbench.keys.fingerprints import note_maker
from fragbench.problems.recipe import takes_motions
from fragbench.structures.floor import FloorFilter, OnFloor
from fragbench.structures.interface import KnownCase, Structure
from fragbench.structures.table import Table
from fragbench.structures.uncertain import Distribution, Uncertain

_PARTS = ("floor", "uncertain", "surrogate_inputs")  # keys that any structure's config may have


def build_group(config: Config, group: str, *interfaces: type) -> Any:
    """Return the group's component. Cells with the same settings share it, and what it has read."""
    settings = config.get(group)
    if not isinstance(settings, dict) or "_target_" not in settings:
        raise InputError(f"{group}: its config names no class. Choose one, or add a _target_.")
    if settings.get("_partial_"):
        raise InputError(
            f"{group}._partial_: fragbench builds the {group} itself, and has no further argument "
            "for it. Use _partial_ on a setting within it."
        )
    built = _build_once(json.dumps(settings), group)
    if all(_lacking(built, interface) for interface in interfaces):
        raise InputError(
            f"{group}: {settings['_target_']} is not a {interfaces[0].__name__}. "
            f"It needs {', '.join(_lacking(built, interfaces[0]))}."
        )
    return built


def build_structure(config: Config) -> Any:
    """Return the structure, within the parts that any structure can have."""
    settings = config.get("structure")
    if not isinstance(settings, dict):
        return build_group(config, "structure", Structure)
    parts = {key: settings.get(key) for key in _PARTS}
    if not (parts["uncertain"] or parts["floor"]) and "uncertain" not in settings:
        del parts["surrogate_inputs"]  # a table has that setting itself
    own = {key: value for key, value in settings.items() if key not in parts}
    bare = build_group({"structure": own}, "structure", Structure, KnownCase, Table)
    if takes_motions(bare):
        return _wrap_once(json.dumps(own), json.dumps(dict.fromkeys(_PARTS) | parts))
    if any(parts.values()):
        raise InputError("structure: it takes no motion, so remove its floor and uncertain keys.")
    return bare


@lru_cache(maxsize=256)
def _wrap_once(own: str, parts: str) -> Any:
    structure, given = _build_once(own, "structure"), json.loads(parts)
    if given["floor"] is not None:
        if not isinstance(given["floor"], dict):
            raise InputError("structure.floor: write it as {frequency: 5, damping: 0.02}, or null.")
        structure = OnFloor(structure, construct(FloorFilter, given["floor"], "structure.floor."))
    laws = given["uncertain"] or {}
    if not isinstance(laws, dict) or not all(isinstance(law, dict | None) for law in laws.values()):
        raise InputError("structure.uncertain: write it as {NAME: {variation: 0.2}}.")
    laws = {
        name: construct(Distribution, law, f"structure.uncertain.{name}.")
        for name, law in laws.items()
        if law is not None
    }
    if not laws and not given["surrogate_inputs"]:
        return structure
    settings = {
        "structure": structure,
        "uncertain": laws,
        "surrogate_inputs": given["surrogate_inputs"],
    }
    return construct(Uncertain, settings, "structure.")


def forget_components() -> None:
    """Make the next sweep read its input files again."""
    _build_once.cache_clear()
    _wrap_once.cache_clear()


@lru_cache(maxsize=256)
def _build_once(settings: str, group: str) -> Any:
    return _build(json.loads(settings), group)


def _build(node: Any, key: str) -> Any:
    """Do what Hydra's `instantiate` does, with plain containers and one message for a fault."""
    if isinstance(node, list):
        return [_build(entry, f"{key}.{index}") for index, entry in enumerate(node)]
    if not isinstance(node, dict):
        return node
    settings = dict(node)
    is_partial, is_recursive = _switches(settings, key)
    target = settings.pop("_target_", None)
    if is_recursive:
        settings = {name: _build(entry, f"{key}.{name}") for name, entry in settings.items()}
    if target is None:
        return settings
    factory = _load(target, key)
    if (arguments := settings.pop("_args_", None)) is not None:
        if not isinstance(arguments, list):
            raise InputError(f"{key}._args_: write it as a list.")
        factory = partial(factory, *arguments)
    if is_partial:
        check_keys(factory, settings, f"{key}.")
        return partial(factory, **settings)
    built = construct(factory, settings, f"{key}.")
    note_maker(built, factory, settings)
    return built


def _switches(settings: Config, key: str) -> tuple[bool, bool]:
    """Take Hydra's own keys out of the settings. Return `_partial_` and `_recursive_`."""
    if (conversion := settings.pop("_convert_", "all")) not in ("all", "partial", "object"):
        raise InputError(
            f"{key}._convert_={conversion}: classes get plain lists and dictionaries. Write all."
        )
    found = {"_partial_": False, "_recursive_": True}
    for name in found:
        found[name] = settings.pop(name, found[name])
        if not isinstance(found[name], bool):
            raise InputError(f"{key}.{name}={found[name]}: write true or false.")
    if found["_partial_"] and "_target_" not in settings:
        raise InputError(f"{key}._partial_: there is no _target_ beside it. Add one.")
    return found["_partial_"], found["_recursive_"]


def _load(target: str, key: str) -> Any:
    try:
        factory = pkgutil.resolve_name(target)
    except Exception as error:  # importing runs the user's module, which may raise anything
        raise InputError(
            f"{key}._target_: cannot load {target} ({type(error).__name__}: {error}). Keep its "
            "module in the current folder, in --config-dir or on PYTHONPATH."
        ) from None
    if not callable(factory):
        raise InputError(f"{key}._target_: {target} is not a class. Write it as module.Class.")
    return factory


def _lacking(built: object, interface: type) -> list[str]:
    # Unlike isinstance, this runs no property, so it reads no file and solves no model.
    return [name for name in dir(interface) if not name.startswith("_") and name not in dir(built)]
