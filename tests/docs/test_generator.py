import re
import tomllib

import pytest
from promises.interface import r_signatures
from support import ROOT, unavailable

import pyphylodyn_lambda as pl
import r_compat
from docs.generator import links, rd, reference, vignettes


def test_broken_links_are_found(tmp_path):
    (tmp_path / "b.html").write_text('<h1 id="here">')
    fine = '<a href="b.html#here"><a href="#"><a href="https://example.org">'
    bad = '<a href="b.html#gone"><img src="gone.png"><script src="https://example.org/x.js">'
    (tmp_path / "a.html").write_text(fine + bad)
    found = [line.split()[1] for line in links.broken(tmp_path)]
    assert found == ["b.html#gone", "gone.png", "https://example.org/x.js"]


def test_the_reference_has_every_public_name():
    for page, module in (("python", pl), ("r_compat", r_compat)):
        entries = re.findall(r"^\.\. .*::.*[ .](\w+)", reference.PAGES[page](), re.MULTILINE)
        assert set(module.__all__) <= set(entries)
    page = reference.PAGES["r"]()
    assert [name for name in r_signatures() if f"{name[2:]}(" not in page] == []


def test_help_that_cannot_be_shown_is_an_error():
    assert "| `x` | A `b`. |" in rd.markdown(r"\arguments{\item{x}{A \code{\link{b}}.}}")
    for text in (r"\description{\eqn{x}}", r"\alias{f}\details{x}"):
        with pytest.raises(ValueError, match="cannot show"):
            rd.markdown(text)


def test_a_vignette_s_output_follows_its_cell(tmp_path):
    script = tmp_path / "1_a.py"
    script.write_text('"""A."""\n\n# %% One\n# cell.\nprint(1 + 1)\n\n# %% Two.\nprint("a.png")\n')
    page = " ".join(vignettes.pages(tmp_path, tmp_path)["1_a"].split())
    assert page.startswith("# A One cell. ```python print(1 + 1) ``` ```text 2 ``` Two.")
    assert "![A.](pictures/a.png)" in page
    script.write_text(script.read_text() + "1 / 0\n")
    with pytest.raises(SystemExit, match="ZeroDivisionError"):
        vignettes.pages(tmp_path, tmp_path)


def test_the_citation_names_this_release():
    licence = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["license"]
    assert f"version: {pl.__version__}\nlicense: {licence}\n" in (ROOT / "CITATION.cff").read_text(
        "utf-8"
    )


def test_the_site_searches_and_shows_mathematics_offline(open_page):
    if not (start := ROOT / "site" / "index.html").exists():
        unavailable("PROGRAMS", "the manual is not built: run make docs")
    page, problems = open_page(start)
    page.get_by_placeholder("Search").fill("Gibbs")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_text("The model and the methods").click()
    above, below = (page.locator("mfrac > *").nth(at).bounding_box() for at in (0, 1))
    assert above["y"] + above["height"] <= below["y"] and problems == []
