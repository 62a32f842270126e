"""Building one option of a config group from its file, without composing a whole config."""

import pkgutil
from pathlib import Path
from typing import Any

import yaml

from fragbench.config.nested import Config
from fragbench.errors import InputError, suggest

_PACKAGE = Path(__file__).parents[1]
# A wheel carries conf/ inside the package, and a checkout beside it.
CONFIG_DIR = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


def build_option(group: str, option: str, settings: Config, config_dir: Path | None = None) -> Any:
    """The class comes from the option's file, and every setting from `settings`."""
    from fragbench.config.construction import construct  # composing needs no pydantic

    folders = [folder / group for folder in (config_dir, CONFIG_DIR) if folder is not None]
    files = {path.stem: path for folder in folders for path in folder.glob("*.yaml")}
    if option not in files:
        raise InputError(
            f"There is no {group} '{option}'. {suggest(option, files)} One of your own needs "
            "--config-dir."
        )
    try:
        factory = pkgutil.resolve_name(yaml.safe_load(files[option].read_bytes())["_target_"])
    except Exception as error:  # importing runs the user's module, which may raise anything
        raise InputError(
            f"{files[option]}: its _target_ cannot be loaded ({error!r}). Mend it."
        ) from None
    return construct(factory, settings, f"{group}.")
