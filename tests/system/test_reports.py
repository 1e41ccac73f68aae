"""JUnit and HTML, and text from a driver in every output."""

import re
from xml.etree import ElementTree

import pytest
from drivers import TILECHECK, call, emulator, faulty
from helpers import assert_whole, listed, rendered, write_json

SHAPES = ("--depth", "quick", "--filter", "shape.2d.*")


def test_odd_text_stays_text(tmp_path):
    run = faulty("odd_text").run(*SHAPES, "--junit", tmp_path / "j.xml", "--html", tmp_path / "r.html")
    assert_whole(run.report, *SHAPES)
    assert run.report["device"]["driver"].startswith("<b>&amp;</script>")
    assert not re.search("[\x00-\x09\x0b-\x1f]", run.stdout)
    root = ElementTree.parse(tmp_path / "j.xml").getroot()
    assert [case.get("name") for case in root.iter("testcase")] == listed(*SHAPES)
    assert (root.get("failures"), root.get("errors")) == ("1", "1")
    assert "<b>&amp;</script>" in root.find(".//failure").get("message")
    assert "<img" not in (tmp_path / "r.html").read_text()


def test_junit_is_red_exactly_when_the_gate_is(tmp_path):
    entry = {"cases": "shape.2d.bc4_snorm", "status": "fail", "reason": "r"}
    known = write_json(tmp_path / "known.json", {"schema_version": 1, "known": [entry]})
    for driver, is_red in [(faulty("bc4_has_bc5_shape"), False), (faulty("sound"), True), (emulator("none"), True)]:
        run = driver.call("run", *SHAPES, "--baseline", known, "--junit", tmp_path / "j.xml")
        root = ElementTree.parse(tmp_path / "j.xml").getroot()
        assert (int(root.get("failures")) + int(root.get("errors")) > 0, run.exit_code != 0) == (is_red, is_red)


@pytest.mark.slow
def test_the_page_shows_the_verdict_shapes_and_bad_tiles(tmp_path):
    page = tmp_path / "r.html"
    faulty("box_in_column_order").call("run", "--html", page)
    dom = rendered(page)
    assert '<h1 id="verdict"><span class="nonconformant">' in dom
    assert '<td>bc1_unorm</td><td class="pass">512×256<span class="note"> [512×256]' in dom
    assert '<rect class="bad"' in dom
    names = re.findall(r"<h3[^>]*>.*?</span>(.*?)</h3>", rendered(page, "?filter=map.region.*.box"))
    assert names and all(re.fullmatch(r"map\.region\..*\.box", name) for name in names)


@pytest.mark.slow
def test_the_page_runs_no_text_of_a_driver(tmp_path):
    faulty("odd_text").run(*SHAPES, report=tmp_path / "r.json")
    call(TILECHECK, "merge", tmp_path / "r.json", "-o", tmp_path / "m.json", "--html", tmp_path / "r.html")
    dom = rendered(tmp_path / "r.html")
    assert "<title>tilecheck: nonconformant</title>" in dom and "&lt;img src=x" in dom and "<img" not in dom
