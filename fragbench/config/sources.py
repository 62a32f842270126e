"""Where configs are found: the built-in folder, and those that a user adds."""

import copy
import re
import warnings
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import yaml
from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import ConfigSearchPath, SearchPathQuery
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.utils import JobRuntime, setup_globals
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from fragbench.config.nested import Config
from fragbench.config.options import CONFIG_DIR
from fragbench.config.repository import ParsingOnce
from fragbench.errors import InputError, InputWarning, suggest

BASE = "fragbench"  # the config that a user's primary config extends
_BEFORE_SCHEMA = SearchPathQuery("schema")
_PLAIN_CHOICE = re.compile(r"[+~]?[\w/]+(=[\w/]+)?")


class Sources:
    """Configs are looked for in `config_path`, the built-in folder, `config_dir`, then
    `hydra.searchpath`. That is Hydra's order, with the built-in folder kept in second place.
    """

    def __init__(
        self,
        arguments: Sequence[str] = (),
        config_dir: Path | None = None,
        config_path: Path | None = None,
        config_name: str | None = None,
    ) -> None:
        version.setbase("1.3")
        setup_globals()
        JobRuntime().set("name", "fragbench")
        for flag, folder in (("--config-dir", config_dir), ("--config-path", config_path)):
            if folder is not None and not folder.is_dir():
                raise InputError(f"{flag} {folder}: no such folder. Check the path.")
        self.primary = config_name or "config"
        self._config_dir, self._config_path = config_dir, config_path
        self.loader = self._loader()
        self._check_primary()
        self._searched = self._searchpath(arguments)
        # Hydra adds hydra.searchpath only while it composes. Options are listed before that.
        self.catalogue = self._loader(self._searched)
        for source in self.catalogue.get_sources():
            if source.provider == "hydra.searchpath" and not source.available():
                raise InputError(
                    f"hydra.searchpath: {source.full_path()} is not there. Write file://FOLDER, "
                    "or pkg://PACKAGE for one that can be imported."
                )
        for folder in self.folders[config_path is not None :]:
            _warn_of_shadowed(folder)

    @property
    def folders(self) -> list[Path]:
        """The user's own, which may also hold the modules that their configs name."""
        searched = [each.removeprefix("file://") for each in self._searched]
        own = [self._config_path, self._config_dir, *(Path(e) for e in searched if "://" not in e)]
        return [folder for folder in own if folder is not None]

    def compose(self, overrides: Sequence[str]) -> DictConfig:
        is_built_in = not (self._config_dir or self._config_path or self._searched)
        if is_built_in and all(map(_PLAIN_CHOICE.fullmatch, overrides)):
            whole = copy.deepcopy(_built_in_composition(self.primary, tuple(overrides)))
            whole.hydra.runtime.cwd = str(Path.cwd())
            return whole
        return self.loader.load_configuration(self.primary, list(overrides), RunMode.RUN)

    def options(self, group: str) -> list[str]:
        """Return a group's options, with those one folder down."""
        found = self.catalogue.get_group_options(group)
        for folder in self.catalogue.list_groups(group):
            within = self.catalogue.get_group_options(f"{group}/{folder}")
            found += [f"{folder}/{each}" for each in within]
        return found

    def option(self, group: str, option: str) -> Config:
        """Return what an option's file sets. A built-in name stands for the built-in file."""
        repository = _built_in().repository
        if not repository.config_exists(f"{group}/{option}"):
            repository = self.catalogue.repository
        loaded = repository.load_config(f"{group}/{option}")
        assert loaded is not None
        own: Any = OmegaConf.to_container(loaded.config)
        return own if loaded.header["package"] == "_global_" else {group: own}

    def _loader(self, searched: Sequence[str] = ()) -> ConfigLoaderImpl:
        path = create_config_search_path(f"file://{(self._config_path or CONFIG_DIR).resolve()}")
        if self._config_path is not None:
            path.append("fragbench", f"file://{CONFIG_DIR}", SearchPathQuery("main"))
        if self._config_dir is not None:
            path.prepend("command-line", f"file://{self._config_dir.resolve()}", _BEFORE_SCHEMA)
        for entry in searched:
            path.prepend("hydra.searchpath", entry, _BEFORE_SCHEMA)
        try:
            return _loader_of(path)
        except ValueError as error:  # an unknown scheme
            raise InputError(f"hydra.searchpath: {error}. Write file://FOLDER.") from None

    def _check_primary(self) -> None:
        name, folder = self.primary.removesuffix(".yaml"), self._config_path
        if folder is not None and not (folder / f"{name}.yaml").is_file():
            names = [path.stem for path in folder.glob("*.yaml")]
            hint = f"Name one with --config-name. {suggest(name, names)}"
            raise InputError(
                f"--config-path {folder}: no {name}.yaml in it. "
                + (hint if names else "For a folder of options alone, use --config-dir.")
            )
        if not self.loader.repository.config_exists(name):
            raise InputError(
                f"--config-name {self.primary}: no such config. Give its folder with --config-path."
            )

    def _searchpath(self, arguments: Sequence[str]) -> list[str]:
        given = [each for each in arguments if each.lstrip("+").startswith("hydra.searchpath=")]
        entries: Any = None
        if given:
            try:
                entries = OverridesParser.create().parse_override(given[-1]).value()
            except HydraException:
                entries = given[-1]
        elif (primary := self.loader.repository.load_config(self.primary)) is not None:
            entries = OmegaConf.select(primary.config, "hydra.searchpath")
        if OmegaConf.is_list(entries):
            entries = list(entries)
        if not isinstance(entries, list | None) or any(type(e) is not str for e in entries or ()):
            raise InputError(
                'hydra.searchpath: give a list, as in "hydra.searchpath=[file://mine]".'
            )
        return entries or []


def base_keys() -> list[str]:
    """Return the top-level settings that every cell has."""
    return [key for key in _base() if key not in ("defaults", "hydra")]


def hydra_defaults() -> DictConfig:
    """Return Hydra's own settings before any config or argument has changed them."""
    return _built_in().load_configuration(None, [], RunMode.RUN).hydra


@cache
def _base() -> Config:
    return yaml.safe_load((CONFIG_DIR / f"{BASE}.yaml").read_bytes())


@cache
def _built_in() -> ConfigLoaderImpl:
    return _loader_of(create_config_search_path(f"file://{CONFIG_DIR}"))


@lru_cache(maxsize=256)
def _built_in_composition(primary: str, choices: tuple[str, ...]) -> DictConfig:
    """Built-in files do not change, so the sweeps of one process share what is made of them."""
    return _built_in().load_configuration(primary, list(choices), RunMode.RUN)


def _loader_of(path: ConfigSearchPath) -> ConfigLoaderImpl:
    loader = ConfigLoaderImpl(path)
    loader.repository = ParsingOnce(path)
    return loader


def _warn_of_shadowed(folder: Path) -> None:
    for path in sorted(folder.rglob("*.yaml")):
        built_in = CONFIG_DIR / path.relative_to(folder)
        if built_in.exists() and not built_in.samefile(path):
            remedy = "Give it another name"
            if built_in.parent == CONFIG_DIR:
                remedy = f"For a primary config, use --config-path {folder}"
            message = f"{path} is ignored: a built-in config shadows it. {remedy}."
            warnings.warn(message, InputWarning, stacklevel=2)
