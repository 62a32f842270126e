"""The posterior law of the indices, from a surrogate's sample paths (thesis, 6.4.1)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fragbench.analysis.sensitivity.indices import (
    IndexSample,
    independent_rows,
    indices,
    resampling_weights,
    squared_distances,
)
from fragbench.arrays import FloatArray
from fragbench.models.gp.curve import SurrogateCurve
from fragbench.models.gp.paths import Paths, PathSampler
from fragbench.models.gp.process import Posterior, Process
from fragbench.numerics.normal import ndtr_in_place
from fragbench.problems.columns import Progress

_CANDIDATES = 4000  # for landmarks; half as many where each draw of a process chooses its own
_HELD_DISTANCES = 2**24  # paths are taken in batches whose distances are this many numbers
_HELD_CURVE_POINTS = 2048  # and whose curves have this many points in all


@dataclass(frozen=True, eq=False)
class PathIndices:
    sample: IndexSample
    spreads: FloatArray  # of each path: the root of D (6.11), in units of probability
    shortfall: float  # the share of the posterior variance that the paths lack


def quadrature(limits: tuple[float, float], count: int) -> tuple[FloatArray, FloatArray]:
    """Return IMs and weights for a uniform law. The nodes are Gauss's in log IM, like the curve."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    im = limits[0] * (limits[1] / limits[0]) ** ((nodes + 1) / 2)
    return im, weights * im / (weights @ im)


def path_indices(
    curve: SurrogateCurve,
    nodes: tuple[FloatArray, FloatArray],
    rng: np.random.Generator,
    *,
    points: int,
    paths: int,
    resamples: int,
    progress: Progress | None = None,
    processes: Sequence[Process] = (),
) -> PathIndices:
    """Return the indices of the parameters that the curve's pool shows, over `quadrature` nodes.

    Any `processes` take the place of the curve's own, and are conditioned on its data.
    """
    pool, (im, node_weights) = curve.pool, nodes
    columns, im = pool.inputs.of(pool, np.arange(len(pool)))[:, 1:], pool.inputs.standard_im(im)
    choices = _CANDIDATES // 2 if processes else _CANDIDATES
    first, second, candidates = (
        independent_rows(columns, count, rng) for count in (points, points, choices)
    )
    weights = resampling_weights(points, resamples, rng)
    held = _HELD_DISTANCES // (points * (1 + 2 * len(pool.seen)))
    batch = max(min(held, _HELD_CURVE_POINTS // len(im)), 1)
    values, spreads, shortfall, done = [], [], 0.0, 0

    def advance(count: int, rows: int) -> None:
        nonlocal done
        done += count * rows
        if progress:
            progress(done // points, paths)

    # With several draws of the hyperparameters, each has its share of the paths.
    owners = np.arange(paths) * len(processes or curve.posteriors) // paths
    posteriors: Iterable[Posterior] = curve.posteriors
    if processes:  # one at a time, since each holds a matrix
        fitted = curve.posteriors[0]
        posteriors = (each.condition(fitted.points, fitted.values) for each in processes)
    for posterior, share in zip(posteriors, np.bincount(owners).tolist(), strict=False):
        if not share:
            continue
        sampler = PathSampler(posterior, im, candidates)
        shortfall += sampler.shortfall(first) * share / paths
        noise = posterior.process.noise.deviation(im[:, None])
        for start in range(0, share, batch):
            count = min(batch, share - start)
            model = partial(_fragility, sampler.draw(count, rng), noise)
            distances = squared_distances(
                model, first, second, node_weights, partial(advance, count)
            )
            values += [indices(each, weights) for each in distances]
            spreads += np.sqrt(distances[:, 0].mean(axis=1) / 2).tolist()
            del distances  # never two batches in memory
    return PathIndices(IndexSample(np.stack(values, axis=2)), np.array(spreads), shortfall)


def _fragility(paths: Paths, noise: FloatArray, parameters: FloatArray) -> FloatArray:
    """Return Ψ of (5.79) and (5.85)."""
    values = paths(parameters)
    values /= noise
    return ndtr_in_place(values)
