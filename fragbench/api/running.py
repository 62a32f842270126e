"""Running a sweep. Heavy libraries load late, so that a mistyped key is refused at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fragbench.api.arguments import PathLike, as_overrides, as_path, rewording, warn
from fragbench.api.isolation import isolated
from fragbench.config.own_modules import allow_own_modules, imported_anew
from fragbench.errors import InputError

if TYPE_CHECKING:
    from fragbench.api.publishing import Published
    from fragbench.api.results import Results
    from fragbench.config.composition import Grid
    from fragbench.runner.origin import Origin
    from fragbench.runner.sweep import Outcome


def run(*overrides: str, config_dir: PathLike | None = None) -> "Results":
    """Run one cell or a sweep, as ``fragbench run`` does, and return its results.

    Stored cells are reused. The summary, the report and MLflow's runs are brought up to date.

    Parameters
    ----------
    *overrides
        Hydra's overrides, such as ``"budget=60"``. A comma list is a sweep.
    config_dir
        A folder of your own options, and of the modules that they name.

    Returns
    -------
    Results
        The cells of this sweep. `load_results` gives all those of its experiment. A cell that was
        skipped or failed gives a warning, and a row of ``missing``.

    Raises
    ------
    InputError
        For a wrong key, value or input file, before anything is simulated.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> small = "structure=synthetic", "pool.size=500", "budget=20", "replicates=2"
    >>> with TemporaryDirectory() as folder:
    ...     results = run("method=rs,mle", *small, f"outputs='{folder}'")
    >>> sorted(set(results.summary.estimator))
    ['least_squares', 'mle']
    """
    arguments = as_overrides(overrides)
    folder = None if config_dir is None else as_path("config_dir", config_dir)
    with isolated(), rewording():
        from hydra.core.utils import env_override

        grid = compose(arguments, "hydra.mode=RUN" not in arguments, folder)
        arguments[:0] = ["-m"] * (len(grid.points) > 1)
        arguments += ["--config-dir", str(folder)] if folder else []
        with env_override(grid.environment):
            outcomes, views = _run_as_guest(grid, arguments)

        from fragbench.api.results import Results

        results = Results([view.experiment for view in views], {each.folder for each in outcomes})
    warn(view.tracking_fault for view in views if view.tracking_fault)
    warn(results._cautions())
    return results


def compose(
    overrides: Sequence[str],
    multirun: bool,
    config_dir: Path | None = None,
    config_path: Path | None = None,
    config_name: str | None = None,
) -> "Grid":
    """Compose the cells' configs, and let them name modules in the user's folders."""
    from fragbench.config.composition import compose_grid

    allow_own_modules(config_dir, config_path)
    grid = compose_grid(overrides, multirun, config_dir, config_path, config_name)
    allow_own_modules(*grid.sources.folders)
    return grid


def run_grid(
    grid: "Grid", origin: "Origin", say: Callable[[str], None]
) -> tuple[list["Outcome"], list["Published"]]:
    """Compute what the cells lack, then refresh their experiments' views."""
    from fragbench.api.computing import compute
    from fragbench.runner.sweep import Sweep

    sweep = Sweep(grid)
    for account in grid_accounts(grid):
        say(account)
    compute(grid, sweep.start(origin), meanwhile=partial(_prepare_views, sweep.experiments[0]))

    from fragbench.api.publishing import publish

    return sweep.outcomes(), [publish(experiment) for experiment in sweep.experiments]


def grid_accounts(grid: "Grid") -> list[str]:
    from fragbench.config.components import build_structure
    from fragbench.problems.recipe import takes_motions

    configs = (point.config for point in grid.points)
    return accounts(config for config in configs if takes_motions(build_structure(config)))


def accounts(configs: Iterable[dict[str, Any]]) -> list[str]:
    """Say what was used and skipped in each folder of records. Its cells have already read it."""
    from fragbench.config.components import build_group
    from fragbench.motions.scaled import Scaled
    from fragbench.motions.sources import MotionSource, Recorded

    sources = (build_group(config, "motions", MotionSource) for config in configs)
    return list(
        dict.fromkeys(each.account for each in sources if isinstance(each, Recorded | Scaled))
    )


def _run_as_guest(
    grid: "Grid", arguments: Sequence[str]
) -> tuple[list["Outcome"], list["Published"]]:
    """Run in a process that has its own modules and workers, and goes on afterwards."""
    from fragbench.api.display import console
    from fragbench.runner.origin import Origin
    from fragbench.runner.workers import new_workers

    targets = set(_targets([point.config for point in grid.points]))
    for target in sorted(targets) if grid.launcher != "basic" else ():
        if target.startswith(("__main__.", "__main__:")):
            raise InputError(
                f"{target}: a launcher's workers cannot load a class of your notebook or script. "
                "Move it to a module, or leave out hydra/launcher."
            )
    with imported_anew(targets), new_workers() if grid.launcher == "joblib" else nullcontext():
        return run_grid(grid, Origin.of_call(arguments), console(stderr=True).print)


def _targets(node: object) -> Iterator[str]:
    if isinstance(node, dict) and isinstance(target := node.get("_target_"), str):
        yield target
    if isinstance(node, dict | list):
        for entry in node.values() if isinstance(node, dict) else node:
            yield from _targets(entry)


def _prepare_views(experiment: Path) -> None:
    import fragbench.api.publishing  # noqa: F401 (it loads matplotlib)
    from fragbench.runner.tracking import prepare_store

    prepare_store(experiment)
