"""What the pages point to is there."""

import re
import tomllib

import pytest
import yaml

import fragbench
from tests.docs.pages import PAGES, ROOT, prose


def links(page):
    for target, anchor in re.findall(r"\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)", prose(page)):
        yield page.parent / target if target else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for linked, anchor in links(page):
        assert linked.exists(), linked
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(linked), re.M)
            assert anchor in {
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_of_the_checkout_that_a_page_names_exist(page):
    named = re.findall(r"`((?:benchmarks|conf|docs|fragbench|tests)/[\w./-]*)`", prose(page))
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_front_page_lists_every_page_once():
    front = ROOT / "docs" / "index.md"
    listed = re.findall(r"^- \[.*?\]\(([\w-]+\.md)\)", prose(front), re.M)
    pages = [page.name for page in PAGES if page.parent != ROOT and page != front]
    assert sorted(listed) == sorted(pages)


def test_each_picture_of_the_gallery_has_its_script_and_is_small():
    shown = {linked for linked, _ in links(ROOT / "docs" / "gallery.md")}
    files = {*(ROOT / "docs" / "gallery").glob("*.py"), *(ROOT / "docs" / "gallery").glob("*.png")}
    assert files
    for file in files:
        assert {file.with_suffix(".py"), file.with_suffix(".png")} <= shown
        assert file.stat().st_size < 150_000, file


def test_the_bibliography_has_each_work_that_a_report_cites():
    cited = yaml.safe_load((ROOT / "fragbench" / "report" / "methods.yaml").read_text())["sources"]
    works = [each for each in cited.values() if not each.startswith("The fragbench manual")]
    listed = " ".join(prose(ROOT / "docs" / "bibliography.md").split())
    assert works and [each for each in works if each.split('"')[1] not in listed] == []


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == fragbench.__version__


def test_the_layers_of_the_architecture_are_those_that_are_enforced():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    (contract,) = (c for c in project["tool"]["importlinter"]["contracts"] if c["type"] == "layers")
    table = prose(ROOT / "docs" / "architecture.md").partition("| Layer |")[2].partition("\n\n")[0]
    rows = [set(re.findall(r"\w+", cell)) for cell in re.findall(r"^\| (`[^|]*)", table, re.M)]
    assert rows == [set(layer.split(" | ")) for layer in reversed(contract["layers"])]
    assert "ignore_imports" not in contract
