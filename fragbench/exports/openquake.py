"""OpenQuake's fragility model, in NRML 0.5."""

import math
from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from fragbench.assessment.findings import Assessment, Finding
from fragbench.exports import common, nrml

# OpenQuake holds a continuous curve level outside its limits, here this many β from the medians.
_SCORES = -5.0, 4.0


def render(assessment: Assessment, name: str) -> common.Export:
    """Write a function for each class. Curves that have no class go under `name`.

    All functions of a model have the same limit states, so each set of states gets its own file.
    """
    imt, unit, factor = nrml.stated_scale(assessment, "openquake")
    groups = assessment.groups
    taxonomies, more = nrml.taxonomies(key or name for key in groups)
    scales: dict[tuple[str, ...], dict[str, list[Finding]]] = defaultdict(dict)
    for taxonomy, group in zip(taxonomies, groups.values(), strict=True):
        scales[tuple(each.named.name for each in group)][taxonomy] = group
    texts, remarks = [], [f"{imt} in {unit}", *common.added_dispersion(assessment)]
    for states, members in scales.items():
        limits, renamed = common.identifiers(states, r"[^A-Za-z0-9_:-]", "_")
        root, model = nrml.model("fragilityModel", assessment, unit)
        SubElement(model, "limitStates").text = " ".join(limits)
        for taxonomy, group in members.items():
            function = SubElement(model, "fragilityFunction", id=taxonomy)
            fill = _continuous if all(each.lognormal for each in group) else _discrete
            fill(function, group, limits, imt, factor)
        texts.append(nrml.text(root))
        remarks += renamed
    notes = common.cut_short(assessment.findings)
    firsts = [next(iter(members)) for members in scales.values()]
    if len(scales) > 1:
        notes.append(
            f"An OpenQuake model has one set of limit states, so there are {len(scales)} files. "
            f"The first has those of {firsts[0]}, and the others are named after theirs."
        )
    # Some file systems do not tell capitals apart.
    endings, _ = common.identifiers((each.lower() for each in firsts[1:]), r"[^a-z0-9_-]", "_")
    others = list(zip(endings, texts[1:], strict=True))
    return common.Export(texts[0], ", ".join(dict.fromkeys([*remarks, *more])), notes, others)


def _continuous(
    function: Element, group: Sequence[Finding], limits: list[str], imt: str, factor: float
) -> None:
    laws = [(factor * e.median, e.total_beta) for e in group if e.median and e.total_beta]
    ends = [median * math.exp(score * beta) for median, beta in laws for score in _SCORES]
    lowest, highest = f"{min(ends):.6g}", f"{max(ends):.6g}"
    function.attrib |= {"format": "continuous", "shape": "logncdf"}
    SubElement(function, "imls", imt=imt, noDamageLimit=lowest, minIML=lowest, maxIML=highest)
    for limit, (median, beta) in zip(limits, laws, strict=True):
        # The capacity's own mean and standard deviation, and not those of its logarithm.
        mean = median * math.exp(beta**2 / 2)
        deviation = mean * math.sqrt(math.expm1(beta**2))
        SubElement(function, "params", ls=limit, mean=f"{mean:.10g}", stddev=f"{deviation:.10g}")


def _discrete(
    function: Element, group: Sequence[Finding], limits: list[str], imt: str, factor: float
) -> None:
    im, chances = common.segments(group)
    function.set("format", "discrete")
    # OpenQuake adds a point of zero probability at this limit, so it must lie below the first.
    levels = SubElement(function, "imls", imt=imt, noDamageLimit=f"{0.999 * factor * im[0]:.8g}")
    levels.text = common.numbers(factor * im, " ")
    for limit, row in zip(limits, chances, strict=True):
        SubElement(function, "poes", ls=limit).text = common.numbers(row, " ")
