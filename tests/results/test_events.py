import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import SMALL, assert_same_statistics, load

import pyphylodyn_lambda as pl

MARKUP = '=1+1,"</script><img src=x onerror=alert(1)>'
BURST = [MARKUP, *(f"b{at}" for at in range(1, 8))]
REST = "((a0:2,a1:4):5,((a2:1,a3:2):3,(a4:6,a5:3):2):4):7"
DATES = 2020 + np.array([0.3, 0.5, 0.4, 0.6, 0.4, 0.5, 0.3, 0.7, 0.1, 0.4, 0.0, 0.1, 0.6, 0.2])


@pytest.fixture(scope="module")
def result():
    """Eight tips leave one ancestor, each with too many mutations to have shared a branch."""
    burst = ",".join(f"'{label}':{7 + at % 3}" for at, label in enumerate(BURST))
    table = pd.DataFrame(
        {
            "name": [*BURST, *(f"a{at}" for at in range(6))],
            "date": DATES,
            "place": [MARKUP] * 7 + ["town"] * 7,
            "species": "human",
            "author": [*"xy"] * 7,
        }
    )
    options = {"clock_rate": 10, "clock": "strict", "errors": 0, "cells": 1, "chains": 2, "rng": 1}
    return pl.fit_mutations(f"[&R] (({burst}):9,{REST});", metadata=table, **options)


def test_an_event_is_counted_as_the_genealogies_have_it(result):
    for least in (5, 8):
        sizes = [np.bincount(tree.edges[:, 0]).max() for tree in result.genealogies]
        (event,) = result.events(least).query("probability > 0.05").to_dict("records")
        assert event["probability"] == pytest.approx(np.mean(np.array(sizes) >= least), abs=0.01)
        assert event["size"] >= least and sorted(event["tips"]) == sorted(BURST)
        assert event["date_lower"] < 2020.46 - 0.8 < event["date_upper"] < 2020.3
        assert event["shared"] == f"place = {MARKUP} (7 of 8)"
    assert result.events(3).probability.is_monotonic_decreasing
    assert result.events(15).empty and list(result.events(15)) == list(result.events())


def test_what_has_no_events_says_why(result):
    for fit, least, cause in (
        (result, 2, "least"),
        (pl.fit(SMALL, cells=2), 5, "only fit_mutations"),
        (replace(result, ancestors=None), 5, "needs a new fit"),
    ):
        with pytest.raises(pl.InputError, match=cause):
            fit.events(least)


def test_the_files(result, tmp_path):
    result.save(tmp_path)
    pd.testing.assert_frame_equal(pl.load(tmp_path).events(), result.events())
    table = pd.read_csv(tmp_path / "events.csv")
    assert json.loads(table.tips[0]) == result.events().tips[0]
    np.testing.assert_allclose(table.date, result.events().date)
    assert f"'{MARKUP}" in pd.read_csv(tmp_path / "samples.csv").label.tolist()

    colourings = load(tmp_path / "auspice.json")["meta"]["colorings"]
    assert {"event", "place", "author"} <= {each["title"] for each in colourings}
    # Auspice requires an author to be an object of its own.
    assert "author" not in {each["key"] for each in colourings}
    whole = pl.read_tree(tmp_path / "auspice.json", collapse_below=0)
    assert_same_statistics(whole, result.tree, atol=1e-6)
    part = pl.read_tree(tmp_path / "auspice.json", where={"event": "event 1"})
    assert sorted(part.tip_labels) == sorted(BURST)


@pytest.mark.parametrize("width", [1280, 375], ids=["laptop", "phone"])
def test_the_report_links_the_table_and_the_tree(result, open_page, tmp_path, width):
    result.report(tmp_path / "report.html")
    page, problems = open_page(tmp_path / "report.html", width)
    chance = result.events().probability[0]
    assert f"{chance:.2f}" in page.inner_text("#event1") and MARKUP in page.inner_text("#event1")
    assert f"probability {chance:.2f}" in page.get_attribute("#dot1", "title")
    page.click("#dot1")
    assert page.locator("tr:target").get_attribute("id") == "event1"
    page.click("#event1 a")
    assert page.locator(".event:target").get_attribute("id") == "dot1"
    assert page.locator("img").count() == 1 and page.evaluate("document.images[0].naturalWidth")
    assert page.evaluate("document.documentElement.scrollWidth") <= width and problems == []


def test_events_on_one_node_each_have_a_dot_to_click(result, open_page, tmp_path):
    # The burst has another ancestor in every other draw, so it counts as two events.
    ancestors = result.ancestors + 1000 * (np.arange(len(result.ancestors)) % 2)[:, None]
    replace(result, ancestors=ancestors).report(tmp_path / "report.html")
    page, _ = open_page(tmp_path / "report.html", 1280)
    for number in (1, 2):
        page.click(f"#dot{number}", timeout=5000)
        assert page.locator("tr:target").get_attribute("id") == f"event{number}"


def test_the_density_of_alpha_is_smooth_and_whole(result):
    x, density = result.alpha.x, result.alpha.density
    assert np.trapezoid(density, x) == pytest.approx(1, abs=0.01)
    assert np.abs(np.diff(density)).sum() < 2.2 * density.max()
