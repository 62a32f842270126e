"""Hydra's repository of configs, made quick for the many compositions of one sweep."""

import copy
import pickle
from typing import Any, Self

from hydra._internal.config_repository import ConfigRepository
from hydra.core.config_search_path import ConfigSearchPath
from hydra.plugins.config_source import ConfigResult


class ParsingOnce(ConfigRepository):
    """Hydra's own parses each file again for every composition."""

    def __init__(self, config_search_path: ConfigSearchPath) -> None:
        super().__init__(config_search_path)
        # Pickled, since a composition changes what it loads, and that is the quickest copy.
        self._parsed: dict[tuple[str, ...], bytes] = {}

    def load_config(self, config_path: str) -> ConfigResult | None:
        key = config_path, *(source.full_path() for source in self.sources)
        if key in self._parsed:
            return pickle.loads(self._parsed[key])
        loaded = super().load_config(config_path)
        if loaded is not None and not loaded.is_schema_source:
            self._parsed[key] = pickle.dumps(loaded)
        return loaded

    def __deepcopy__(self, _: Any) -> Self:
        """Hydra copies it only to replace the list of sources, which needs no deep copy."""
        return copy.copy(self)
