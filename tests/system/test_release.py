"""What the releases read, wrote and accepted keeps working. tests/release/ has their files."""

import json
import re
import shutil
from xml.etree import ElementTree

import pytest
from drivers import ROOT, TILECHECK, call, emulator, faulty, ids_of, lavapipe, lavapipe_baseline
from helpers import listed, write_json

RELEASE = ROOT / "tests/release/1"
REPORT = RELEASE / "report.json"
BASELINE = RELEASE / "baseline.json"
SECOND_BASELINE = ROOT / "tests/release/2/baseline.json"
EXPECTATIONS = RELEASE / "expectations"
ONE = "--filter shape.2d.r8_unorm"
FLAGS = {
    "run": "backend baseline d3d12-library depth device expectations fail-fast filter html jobs junit profile report "
    "seed shard timeout validate",
    "list": "depth expectations filter shard",
    "explain": "backend d3d12-library device expectations format json mips profile samples size slices timeout",
    "devices": "backend d3d12-library timeout",
    "baseline": "output",
    "diff": "help",
    "merge": "html junit output",
}


def read(path):
    return json.loads(path.read_bytes())


def filters_of(report):
    return [word for glob in report["filters"] for word in ("--filter", glob)]


def fields(value, path=""):
    """The path and the type of every value."""
    if isinstance(value, dict):
        return {field for key, member in value.items() for field in fields(member, f"{path}/{key}")}
    if isinstance(value, list):
        return {field for item in value for field in fields(item, f"{path}[]")}
    return {(path, type(value))}


def migrated(baseline, folder):
    known = shutil.copy(baseline, folder / "known.json")
    assert call(TILECHECK, "baseline", REPORT, "-o", known).exit_code == 0
    return read(known)


def checked_by(baseline, folder):
    return set(ids_of(migrated(baseline, folder)["coverage"]))


def test_the_report_opens_whole(tmp_path):
    old = read(REPORT)
    assert call(TILECHECK, "diff", REPORT, REPORT).exit_code == 0
    run = call(TILECHECK, "merge", REPORT, "-o", "r.json", "--html", "r.html", "--junit", "r.xml", cwd=tmp_path)
    assert run.exit_code == 0
    merged = read(tmp_path / "r.json")
    for case in merged["cases"]:
        for gained in ("finding", "parameters", "traits"):
            case.pop(gained, None)
    assert {key: merged[key] for key in old if key != "command"} == {key: old[key] for key in old if key != "command"}
    ids = [case["id"] for case in old["cases"]]
    assert [case.get("name") for case in ElementTree.parse(tmp_path / "r.xml").iter("testcase")] == ids
    assert all(case in (tmp_path / "r.html").read_text() for case in ids)


def test_the_report_gives_a_baseline_with_its_reasons(tmp_path):
    assert call(TILECHECK, "baseline", REPORT, "-o", tmp_path / "known.json").exit_code == 0
    reasons = {case["reason"] for case in read(REPORT)["cases"] if case["status"] == "fail"}
    assert {entry["reason"] for entry in read(tmp_path / "known.json")["known"]} == reasons != set()


@pytest.mark.parametrize("baseline", [BASELINE, SECOND_BASELINE], ids=["first", "second"])
def test_updating_the_baseline_keeps_its_reasons(tmp_path, baseline):
    old, new = read(baseline)["known"], migrated(baseline, tmp_path)["known"]
    assert [(each["reason"], each["status"]) for each in new] == [(each["reason"], each["status"]) for each in old]


def test_the_second_releases_baseline_is_still_green():
    if lavapipe_baseline().name != "lavapipe-25.0.json":
        pytest.skip("the baseline is of lavapipe 25.0")
    run = lavapipe().run("--depth", "quick", "--baseline", SECOND_BASELINE)
    assert run.exit_code == 0 and run.case("shape.2d.bc1_unorm")["baseline"] == "known"


def test_the_same_run_has_the_same_fields(tmp_path):
    if lavapipe_baseline().name != "lavapipe-25.0.json":
        pytest.skip("the report is of lavapipe 25.0")
    old = read(REPORT)
    run = lavapipe().run(*filters_of(old), "--baseline", BASELINE, report=tmp_path / "new.json")
    assert (run.exit_code, fields(old) - fields(run.report)) == (0, set())
    assert call(TILECHECK, "diff", REPORT, tmp_path / "new.json").exit_code == 0


def test_no_field_has_left_the_reports_schema():
    old, new = (fields(read(folder / "report.schema.json")) for folder in (RELEASE, ROOT / "reports/schemas"))
    assert old - new == set()


def test_the_baseline_stays_green_for_its_cases(tmp_path):
    if lavapipe_baseline().name != "lavapipe-25.0.json":
        pytest.skip("the baseline is of lavapipe 25.0")
    run = lavapipe().run("--depth", "quick", "--baseline", BASELINE)
    assert [case["id"] for case in run.report["cases"] if case.get("baseline") in ("lost", "fixed")] == []
    # Cases that came later find more of lavapipe's defects, which the baseline cannot know.
    assert checked_by(BASELINE, tmp_path) & {case["id"] for case in run.new_failures()} == set()
    assert run.with_status("error", "not_run") == []
    assert run.exit_code == (1 if run.new_failures() else 0)
    assert run.case("shape.2d.bc1_unorm")["baseline"] == "known"


def test_a_tail_too_short_to_map_in_parts_is_no_lost_coverage(tmp_path):
    cases = ("--filter", "map.packed.bc1_unorm.thin_mips", "--filter", "map.region.bc1_unorm.thin*", *ONE.split())
    for version, exit_code in [({"schema_version": 1}, 0), ({"schema_version": 2, "edition": 2}, 1)]:
        baseline = {**version, "known": [], "coverage": {"depth": "default", "checked": ["map.*"], "except": []}}
        run = emulator().run(*cases, "--baseline", write_json(tmp_path / "known.json", baseline))
        assert (run.exit_code, run.report["summary"]["skip"]) == (exit_code, 3)


def test_the_expectations_give_every_case_and_one_notice(tmp_path):
    run = emulator().run("--depth", "quick", "--only", "queries", "--jobs", 2, "--expectations", EXPECTATIONS)
    assert run.exit_code == 0 and run.complaints.count("\n") == 1 and "this copy lacks" in run.stderr
    assert checked_by(BASELINE, tmp_path) <= set(listed("--depth", "full", "--expectations", EXPECTATIONS))
    assert "count.idle_tail" in [rule["id"] for rule in run.report["rules"]]


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_still_offered(command):
    run = call(TILECHECK, command, "--help")
    assert run.exit_code == 0 and set(FLAGS[command].split()) <= set(re.findall(r"--([\w-]+)", run.stdout))


@pytest.mark.parametrize(
    "words, exit_code",
    [
        (f"run --backend emulator --device padded-tier2 --profile vulkan --depth full {ONE} --seed 7 --jobs 0", 0),
        (f"run --backend emulator {ONE} --timeout 9 --shard 1/1 --fail-fast --report a --junit b --html c", 0),
        (f"run --backend emulator --device none {ONE}", 3),
        ("run --backend emulator --filter no.such", 2),
        (f"list {ONE} --depth quick --shard 1/2", 0),
        ("devices --backend emulator --timeout 9", 0),
        ("explain --backend emulator --format DXGI_FORMAT_R8_UNORM --size 640x384 --mips 0 --slices 2 --json", 0),
        ("explain --backend emulator --format r8_unorm --size 640x384 --samples 4", 0),
        ("explain --backend emulator --device reference-tier2 --format r8_unorm --size 64x64x64", 3),
    ],
)
def test_exit_codes(tmp_path, words, exit_code):
    assert call(TILECHECK, *words.split(), cwd=tmp_path).exit_code == exit_code


def test_a_failure_and_a_difference_exit_with_1(tmp_path):
    assert faulty("bc4_has_bc5_shape").run("--filter", "shape.2d.bc4_snorm").exit_code == 1
    changed = read(REPORT)
    next(case for case in changed["cases"] if case["id"] == "shape.2d.bc1_unorm")["actual"] = [1, 1, 1]
    run = call(TILECHECK, "diff", REPORT, write_json(tmp_path / "changed.json", changed))
    assert run.exit_code == 1 and "bc1_unorm" in run.stdout
