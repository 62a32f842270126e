"""A place for numba's and matplotlib's caches when the install and the home are read-only."""

import atexit
import os
import shutil
import stat
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from fragbench.errors import InputError
from fragbench.files import why_not_writable

_PACKAGE = Path(__file__).parent


def place_caches() -> None:
    """Step in only where a library would find no folder: numba then fails, and matplotlib warns."""
    if not any(map(_is_writable, _numba_folders())) and not _is_package_writable():
        os.environ["NUMBA_CACHE_DIR"] = str(_spare_folder() / "numba")
        if "numba" in sys.modules:
            sys.modules["numba"].config.reload_config()
    if not all(map(_is_writable, _matplotlib_folders())):
        os.environ["MPLCONFIGDIR"] = str(_spare_folder() / "matplotlib")


def place_caches_if_possible() -> None:
    """An import must not fail: `--help` needs no cache."""
    with suppress(InputError):
        place_caches()


def cache_folder() -> Path:
    """Return the place for what an install makes once, which is where numba keeps compiled code."""
    chosen, users = _numba_folders()
    usual = filter(_is_writable, [chosen, str(_PACKAGE / "__pycache__"), users])
    return Path(next(usual, None) or _spare_folder()).expanduser()


def _numba_folders() -> list[str]:
    chosen = os.environ.get("NUMBA_CACHE_DIR", "")
    if sys.platform == "darwin":
        return [chosen, "~/Library/Caches/numba"]
    return [chosen, f"{os.environ.get('XDG_CACHE_HOME', '~/.cache')}/numba"]


def _matplotlib_folders() -> list[str]:
    if chosen := os.environ.get("MPLCONFIGDIR"):
        return [chosen]
    if sys.platform == "darwin":
        return ["~/.matplotlib"]
    usual = {"XDG_CACHE_HOME": "~/.cache", "XDG_CONFIG_HOME": "~/.config"}
    return [f"{os.environ.get(name) or folder}/matplotlib" for name, folder in usual.items()]


def _is_package_writable() -> bool:
    return all(_is_writable(each.parent / "__pycache__") for each in _PACKAGE.rglob("__init__.py"))


def _is_writable(folder: str | Path) -> bool:
    path = os.path.expanduser(folder)  # noqa: PTH111 (pathlib's raises where there is no home)
    return path[:1] not in ("", "~") and why_not_writable(Path(path)) is None


@cache
def _spare_folder() -> Path:
    """Return a temporary folder of this user's alone, and if possible the same in every run."""
    try:
        folder = Path(tempfile.gettempdir(), f"fragbench-cache-{os.getuid()}")
    except FileNotFoundError:
        raise InputError(
            "The install, the home folder and the temporary folder are all read-only, and compiled "
            "code needs a place. Set TMPDIR to a folder that you can write to."
        ) from None
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        # numba runs what it finds in its cache, so no one else may have written there.
        if (
            stat.S_ISDIR(found.st_mode)
            and found.st_uid == os.getuid()
            and found.st_mode & 0o777 == 0o700
        ):
            return folder
    fresh = tempfile.mkdtemp(prefix="fragbench-cache-")
    atexit.register(shutil.rmtree, fresh, ignore_errors=True)
    return Path(fresh)
