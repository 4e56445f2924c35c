import re
from dataclasses import replace

import pytest
from support import AWKWARD, run, simulated

import pyphylodyn_lambda as pl

MARKUP = "</script><img src=x onerror=alert(1)>{{7*7}}"


@pytest.mark.parametrize("width", [1280, 375], ids=["laptop", "phone"])
def test_in_a_browser(open_page, tmp_path, width):
    tree = simulated(1, 30, span=3)
    tree = replace(tree, tip_labels=[MARKUP, *tree.tip_labels[1:]], last_date=2020)
    table = {"time": [0, 1, 2, 3], MARKUP: [0, 1, 0, 2]}
    result = pl.fit(tree, cells=20, covariates=table, rng=1)
    result.report(tmp_path / "report.html", title=MARKUP)
    page, problems = open_page(tmp_path / "report.html", width)
    assert page.inner_text("h1") == MARKUP and MARKUP in page.locator(".tip").all_text_contents()
    assert f"effect of {MARKUP}" in page.inner_text("table") and not page.locator("img").count()
    assert page.inner_text(".finding") == result.finding
    assert page.locator(".mark").count() == (result.block_sizes > 2).sum()
    box = page.locator("#ne").bounding_box()
    assert [box[side] for side in ("x", "width")] == [
        page.locator("#tree").bounding_box()[side] for side in ("x", "width")
    ]
    for cell in (0, 7, 19):
        page.hover("#ne", position={"x": box["width"] * (1 - (cell + 0.5) / 20), "y": 50})
        shown = re.fullmatch(
            r"(\d{4})-.*: Ne (\S+) \(95%: (\S+) to (\S+)\)", page.inner_text("#readout")
        )
        row = result.to_frame().iloc[cell]
        expected = [int(row.date), row.effpop, row.effpop025, row.effpop975]
        assert list(map(float, shown.groups())) == pytest.approx(expected, rel=5e-4)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert problems == []


def test_the_command_s_page_has_the_warnings_and_the_growth(tmp_path):
    name = tmp_path / "<b>.nexus"
    name.write_bytes((AWKWARD / "outlier.nexus").read_bytes())
    assert run("fit", name, "--cells", 10, "--growth", 2018, 2020, "--out", tmp_path) == 0
    page = (tmp_path / "report.html").read_text()
    assert "<b>" not in page and "&lt;b&gt;.nexus" in page
    for words in (
        "outlying-tip",
        "with drop (--drop)",
        "From 2018-01-01 to 2020-01-01",
        pl.__version__,
        "Zhang and Palacios",
    ):
        assert words in page
