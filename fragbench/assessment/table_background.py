"""What a table's report shows beyond its curves."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fragbench.assessment.background import Background, Demands, Input, Listing, Outcomes
from fragbench.assessment.fitting import limit_name
from fragbench.assessment.reading import Results
from fragbench.assessment.roles import Choices
from fragbench.assessment.samples import Capacities, Cloud, Counts, Sample, Shares

_MOST_ROWS = 300  # that are listed
_STRIPE = 3  # cases at each IM, from which ticks would only mark the stripes


def table_background(
    results: Results,
    choices: Choices,
    estimator: str | None,
    methods: Sequence[str],
    inputs: Sequence[Input],
) -> Background:
    rows = results.as_rows or results
    limits = sorted(set(choices.thresholds))
    settings = {f"Column: {role}": name for role, name in results.columns.items()}
    chosen = {
        "Thresholds": ", ".join(map(repr, limits)),
        "Estimator": estimator,
        "Sheet": choices.sheet,
    }
    settings |= {name: text for name, text in chosen.items() if text}
    return Background(
        lead=f"From {results.row_count:,} rows, taken as {results.kind}.",
        outcomes={
            f"{group} {name}".strip(): own
            for group, sample in results.samples
            for name, own in _outcomes(sample, limits)
        },
        demands=[
            Demands(own.name, own.im, own.demand, {limit_name(own, e): e for e in limits}, group)
            for group, own in rows.samples
            if isinstance(own, Cloud)
        ],
        methods=methods,
        runs=_listing(rows),
        settings=settings,
        inputs=lambda: inputs,
    )


def _outcomes(sample: Sample, thresholds: Sequence[float]) -> Iterator[tuple[str, Outcomes]]:
    im = sample.im
    if isinstance(sample, Capacities):
        yield sample.name, Outcomes(im[sample.reached], im[~sample.reached])
    elif isinstance(sample, Cloud):
        for threshold in thresholds:
            failed = sample.demand > threshold
            yield limit_name(sample, threshold), Outcomes(im[failed], im[~failed])
    elif isinstance(sample, Counts) and sample.totals.sum() < _STRIPE * len(im):
        for state, name in enumerate(sample.names, 1):
            failures = sample.reaching(state)
            yield name, Outcomes(im[failures > 0], im[failures < sample.totals])


def _listing(results: Results) -> Listing:
    if (count := sum(len(sample.im) for _, sample in results.samples)) > _MOST_ROWS:
        remark = f"The {count:,} rows are too many to list. They are in the inputs."
        return Listing([], [], remark, "The data")
    rows = [
        ({"Class": group} if group else {}) | {results.measure.label: f"{im:.6g}"} | cells
        for group, sample in results.samples
        for im, cells in zip(sample.im, _cells(sample), strict=True)
    ]
    heads = list(dict.fromkeys(head for row in rows for head in row))
    remark = "The values as they were fitted."
    if any(isinstance(sample, Counts) for _, sample in results.samples):
        remark += " Cases at one IM are joined, and each state counts those that reached it."
    return Listing(
        heads, [[row.get(head, "") for head in heads] for row in rows], remark, "The data"
    )


def _cells(sample: Sample) -> list[dict[str, str]]:
    if isinstance(sample, Cloud):
        return [{sample.name: "collapse" if e == math.inf else f"{e:.6g}"} for e in sample.demand]
    if isinstance(sample, Shares):
        return [{"State": sample.name, "Share": f"{each:.4g}"} for each in sample.share]
    if isinstance(sample, Capacities):
        return [{"State": sample.name, "Reached": "yes" if e else "no"} for e in sample.reached]
    reaching = np.cumsum(sample.counts[:, ::-1], axis=1)[:, ::-1]
    heads = "Cases", *sample.names
    return [{h: f"{e:,.0f}" for h, e in zip(heads, row, strict=False)} for row in reaching]
