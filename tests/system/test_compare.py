"""`compare`: any number of reports side by side."""

import json
import re
import shutil

import pytest
from drivers import ROOT, TILECHECK, call, emulator, faulty
from helpers import rendered, write_json

QUERIES = ("--depth", "quick", "--filter", "shape.*", "--filter", "mip.*", "--only", "queries")
TEXTURE = "r32_uint.643x389.chain"  # Mips 0 and 1 fill a tile of 128x128, and mip 4 fits half of one.


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("reports")
    for name in ("greedy", "unpacked", "padded", "none"):
        emulator(name).run(*QUERIES, report=path / f"{name}.json")
    emulator("thin-3d").run(*QUERIES, "--profile", "vulkan", report=path / "thin.json")
    for name in ("bc4_has_bc5_shape", "odd_text"):
        faulty(name).run(*QUERIES, report=path / f"{name}.json")
    return path


def compare(folder, *names):
    """The run, with the page's data as its report."""
    run = call(TILECHECK, "compare", *(f"{name}.json" for name in names), "--html", "page.html", cwd=folder)
    assert (run.exit_code, run.stderr) == (0, "")
    page = (folder / "page.html").read_text()
    run.report = json.loads(re.search(r'<script id="report"[^>]*>(.*?)</script>', page, re.S)[1])
    return run


def row(rows, name):
    return next(each for each in rows if name in each["names"])


def test_rules_and_shapes_that_differ_come_first(folder):
    run = compare(folder, "greedy", "bc4_has_bc5_shape")
    for rows in (run.report["rules"], run.report["shapes"]):
        flags = [each["differs"] for each in rows]
        assert flags == sorted(flags, reverse=True) and set(flags) == {True, False}
    assert [cell["value"] for cell in row(run.report["rules"], "shape.2d")["cells"]] == ["pass", "fail"]
    assert re.search(r"\n  shape\.2d +pass +fail \d+\n", run.stdout)
    assert re.search(r"\n  bc4_\w+ 2d.* 512x256 +256x256 \(fails\)\n", run.stdout)
    assert "r8_uint 2d" not in run.stdout


def test_a_legal_shape_of_the_drivers_own_is_shown(folder):
    cells = row(compare(folder, "greedy", "thin").report["shapes"], "r32_uint 3d")["cells"]
    assert (cells[0]["value"], cells[1]["status"]) == ("32x32x16", "pass") and cells[1]["value"].endswith("x4")


def test_packed_mips_are_those_that_the_drivers_report(folder):
    names = ("unpacked", "greedy", "padded")
    chain = next(each for each in compare(folder, *names).report["chains"] if each["id"] == TEXTURE)
    assert (chain["size"], chain["mips"], chain["differs"]) == ([643, 389, 1], 10, True)
    for index, name in enumerate(names):
        flags = ("--format", "r32_uint", "--size", "643x389", "--mips", 0, "--json")
        reported = json.loads(emulator(name).call("explain", *flags).stdout)["reported"]
        (answer,) = [each for each in chain["answers"] if index in each["drivers"]]
        assert (answer["m"], answer["n"]) == (reported["packed_mips"], reported["packed_tiles"])
        assert (answer["legal"], answer["tile"]) == ([0, 8], [128, 128, 1])


def test_what_a_report_lacks_is_no_difference(folder):
    emulator("greedy").run("--depth", "quick", "--filter", "mip.standard_when_full.*", report=folder / "part.json")
    run = compare(folder, "greedy", "part", "none")
    assert len(re.findall(r": 0 of [1-9]\d* (?:textures )?differ\n", run.stdout)) == 4
    assert re.search(r"\nnone .*: unsupported: ", run.stdout)


def test_twenty_five_reports_of_one_name_get_distinct_labels_and_fit_the_terminal(folder):
    for index in range(24):
        (folder / f"gpu{index}").mkdir()
        shutil.copy(folder / ("greedy.json" if index % 2 else "bc4_has_bc5_shape.json"), folder / f"gpu{index}/r.json")
    run = compare(folder, *(f"gpu{index}/r" for index in range(24)), "gpu0/r")
    assert run.report["labels"] == [f"gpu{index}/r" for index in range(24)] + ["gpu0/r#25"]
    rules = run.stdout[run.stdout.index("Rules: "):run.stdout.index("Tile shapes: ")]
    assert max(map(len, rules.splitlines())) <= 120 and all(label in rules for label in run.report["labels"])


def test_a_report_of_the_first_release_opens(folder):
    shutil.copy(ROOT / "tests/release/1/report.json", folder / "first.json")
    assert compare(folder, "first").report["rules"]


def test_values_of_any_form_are_left_out(folder):
    report = json.loads((folder / "greedy.json").read_text())
    for case in report["cases"]:
        case.update(expected={"min": -1}, actual=[1, "<b>"])
    write_json(folder / "odd.json", report)
    data = compare(folder, "odd").report
    assert data["rules"] and (data["shapes"], data["chains"]) == ([], [])


def test_text_of_a_driver_stays_text(folder):
    run = compare(folder, "odd_text", "greedy")
    page = (folder / "page.html").read_text()
    assert not re.search("[\x00-\x09\x0b-\x1f]", run.stdout) and "<img" not in page
    assert run.report["drivers"][0]["driver"].startswith("<b>&amp;</script>")
    assert set(re.findall(r"\w+://[^\"]*", page)) == {"http://www.w3.org/2000/svg"}


@pytest.mark.parametrize(
    "words, message",
    [
        ("greedy.json missing.json --html kept.html", "missing.json"),
        ("greedy.json kept.html", "kept.html:1"),
        ("greedy.json --html greedy.json", "also uses this file"),
        ("greedy.json --html no/such/page.html", "cannot write"),
        ("--html kept.html", "REPORT is required"),
    ],
)
def test_bad_input_is_named_and_loses_no_file(folder, words, message):
    (folder / "kept.html").write_text("earlier")
    before = {path: path.stat().st_size for path in folder.iterdir()}
    run = call(TILECHECK, "compare", *words.split(), cwd=folder)
    assert (run.exit_code, run.stdout) == (2, "") and message in run.stderr
    assert {path: path.stat().st_size for path in folder.iterdir()} == before


@pytest.mark.slow
def test_the_page_draws_each_chain_and_runs_no_text_of_a_driver(folder):
    compare(folder, "unpacked", "greedy", "odd_text")
    dom = rendered(folder / "page.html", f"?filter={TEXTURE}")
    assert "<title>tilecheck: comparison</title>" in dom and "&lt;img src=x" in dom and "<img" not in dom
    assert "1 of 1 shown" in dom and 'aria-label="8 of 10 mips are packed"' in dom
    assert "mip 0: 643×389×1, 6×4×1 tiles" in dom and "mip 2: 160×97×1, packed" in dom
