"""The built site, in Chromium. `make docs-check` runs this, and the suite does not."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest

import fragbench
from tests.docs.pages import PAGES, ROOT, blocks

SITE = ROOT / "build" / "docs"


@pytest.fixture
def visit(page):
    def open_page(name):
        page.goto((SITE / name).as_uri())
        return page

    page.set_default_timeout(30_000)
    yield open_page
    assert page.outside_requests == page.errors == []


@cache
def anchors(path):
    return set(re.findall(r' id="(.*?)"', path.read_text()))


def test_every_link_within_the_site_leads_somewhere():
    pages, broken = list(SITE.glob("*.html")), []
    assert pages
    for path in pages:
        for link in re.findall(
            r'<\w[^<>]* (?:href|src)="(?!https?:|data:)(.*?)"', path.read_text()
        ):
            parts = urlsplit(link)
            target = SITE / unquote(parts.path) if parts.path else path
            if not target.is_file() or (parts.fragment and parts.fragment not in anchors(target)):
                broken.append(f"{path.name}: {link}")
    assert broken == []


def test_every_page_shows_its_pictures_and_equations_with_no_network(visit):
    for source in (each for each in PAGES if each.parent != ROOT):
        page = visit(f"{source.stem}.html")
        assert page.evaluate("[...document.images].every(each => each.naturalWidth)"), source
        equations = sum(block.language == "math" for block in blocks(source))
        assert page.locator("article math").count() == equations, source
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), source


def test_the_search_finds_a_page_and_a_class(visit):
    page = visit("index.html")
    for word, found in (("HCLPF", "risk.html"), ("KernelSmoother", "api.html")):
        page.get_by_placeholder("Search").fill(word)
        page.keyboard.press("Enter")
        page.locator(f"#search-results a[href^='{found}']").first.wait_for()


def test_the_api_has_the_public_names_and_no_others():
    names = {each for each in anchors(SITE / "api.html") if each.startswith("fragbench.")}
    assert {each.split(".")[1] for each in names} == set(fragbench.__all__)
    held = (ROOT / "docs" / "reference.md").read_text().partition("\n## Python\n")[2]
    assert {"fragbench.Campaign.ask", "fragbench.Jeffreys.fit"} <= names
    assert [each for each in names if f"`{each.split('.')[-1]}" not in held] == []


def test_the_menus_rank_only_the_problems_that_are_chosen(visit):
    page = visit("leaderboard.html")
    scores = pd.read_csv(ROOT / "docs" / "leaderboard.csv").query("n == 120 and twin_cost == 0")

    def choose(**choice):
        for name, value in choice.items():
            page.select_option(f"#choice [name={name}]", value)
        rows = [row.split("\t") for row in page.locator("#ranking tbody tr").all_inner_texts()]
        return {row[1]: row for row in rows}

    for name, rows in scores.groupby("set"):
        last = rows.iloc[-1]
        for choice in ({}, {"structure": last.structure}, {"response": last.response}):
            shown = choose(**{"set": name, "structure": "", "response": ""} | choice)
            own = rows[(rows[list(choice)] == pd.Series(choice)).all(axis=1)]
            errors = own.pivot(index="problem", columns="method", values="ise")
            ratios = errors.div(errors.min(axis=1), axis=0)
            assert set(shown) == set(errors)
            for method, row in shown.items():
                count = ratios[method].count()
                assert int(row[2]) == count
                assert int(row[3].split()[0]) == own[own.method == method].replicates.min()
                assert float(row[6]) == pytest.approx(
                    ratios[method].prod() ** (1 / count), abs=0.051
                )
        shown = choose(response="", sees="demands")
        assert set(shown) == set(rows[rows.sees == "demands"].method)
        choose(sees="")
    assert not choose(structure="oscillator_5hz", motions="table")
    assert "no result" in page.inner_text("#no-result")
