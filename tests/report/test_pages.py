"""The report, in a real browser."""

import json
from pathlib import Path

SMALL = ["structure=synthetic", "pool.size=2000", "pool.test_size=500", "budget=60", "replicates=8"]


def test_the_report_works_offline_and_filters_on_each_axis(fragbench, unlogged, page):
    fragbench("run", "-m", "method=rs,mle,isal", "threshold.factor=1,2", *SMALL)
    alone = Path("outputs/default/report.html").rename("alone.html")
    page.goto(alone.resolve().as_uri())
    assert (
        page.locator("img").evaluate_all("all => all.map(each => each.naturalWidth > 0)")
        == [True] * 9
    )
    assert page.locator("h2").first.inner_text() == "Over all problems"
    rows = page.locator("tr[data-cell]:visible")
    assert rows.count() == 6
    page.select_option("[name=design]", "random")
    assert rows.count() == 4
    page.select_option("[name='threshold.factor']", "1")
    assert rows.count() == 2 and page.locator("section:visible").count() == 1
    page.select_option("[name=design]", "isal")
    page.select_option("[name=estimator]", "mle")
    assert page.locator("#nothing").is_visible()
    assert page.outside_requests == page.errors == []


def test_a_users_text_stays_text(fragbench, unlogged, page):
    fragbench("run", *SMALL)
    (path,) = Path("outputs").rglob("cell.json")
    cell, markup = json.loads(path.read_text()), '="><i id=mine>$\\frac$'
    cell["axes"]["design"] = markup
    path.write_text(json.dumps(cell))
    assert fragbench("report").code == 0
    page.goto(Path("outputs/default/report.html").resolve().as_uri())
    assert page.locator("#mine").count() == 0 and markup in page.inner_text("table")
    assert ",\"'=" in Path("outputs/default/summary.csv").read_text()
