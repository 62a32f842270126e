"""What OpenQuake's fragility and vulnerability models share, in its format NRML 0.5."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fragbench import __version__
from fragbench.assessment.findings import Assessment
from fragbench.errors import InputError
from fragbench.exports import common

_NAMESPACE = "http://openquake.org/xmlns/nrml/0.5"


def stated_scale(assessment: Assessment, tool: str) -> tuple[str, str, float]:
    """Return the IM's type, OpenQuake's unit for it and the factor to that."""
    family, unit, factor = common.stated_scale(assessment, tool)
    if family in ("PFA", "PID"):
        raise InputError(f"--export {tool}: {family} is no ground motion. Export to pelicun.")
    return str(assessment.measure.imt), unit, factor


def taxonomies(names: Iterable[str]) -> tuple[list[str], list[str]]:
    return common.identifiers(names, r"[^!-~]|[#'\"]", "_")


def model(tag: str, assessment: Assessment, unit: str) -> tuple[Element, Element]:
    """Return a document's root, and the empty model in it."""
    root = Element("nrml", xmlns=_NAMESPACE)
    own = SubElement(
        root, tag, id="fragbench", assetCategory="buildings", lossCategory="structural"
    )
    scale = ", ".join([f"{assessment.measure.imt} in {unit}", *common.added_dispersion(assessment)])
    SubElement(own, "description").text = f"Written by fragbench {__version__}. {scale}."
    return root, own


def text(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
