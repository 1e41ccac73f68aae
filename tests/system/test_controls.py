"""Control runs: the same steps on an ordinary resource say whether tiling is to blame."""

import json

import pytest
from drivers import FAULTY, TILECHECK, call, fake_d3d12, faulty
from helpers import assert_whole, listed

QUERIES = ("--depth", "quick", "--filter", "shape.2d.r8_uint*")
DATA = ("--depth", "quick", "--filter", "map.buffer.*")
MIXED = (*QUERIES, *DATA[2:])
STORE = "access.buffer.storage_to_copy"
NO_DATA = "moves no data even through an ordinary resource"
FAILS_TOO = "an ordinary resource fails too"


@pytest.mark.parametrize(
    "driver, flags, cause",
    [
        (faulty("moves_no_data"), (), "not what was written"),
        (faulty("moves_no_data"), ("--jobs", 0), "not what was written"),
        (faulty("crashes_on_data"), (), "SIGSEGV"),
        (faulty("hangs_on_data"), ("--timeout", 1), "no answer after 1 s"),
        (fake_d3d12("reference", TILECHECK_FAKE_MOVES_NO_DATA="1"), (), "not what was written"),
    ],
    ids=["drops", "no_workers", "crashes", "hangs", "d3d12"],
)
def test_without_ordinary_data_only_the_queries_run(tmp_path, driver, flags, cause):
    run = driver.run(*MIXED, *flags, "--junit", tmp_path / "junit.xml", "--html", tmp_path / "page.html")
    assert_whole(run.report, *MIXED)
    assert [case["id"] for case in run.with_status("not_run")] == listed(*DATA)
    assert [case["id"] for case in run.with_status("pass")] == listed(*QUERIES)
    assert (run.exit_code, run.report["verdict"]) == (1, "incomplete")
    assert cause in run.report["stopped"]
    assert run.stdout.count(NO_DATA) == (tmp_path / "page.html").read_text().count(NO_DATA) == 1
    assert sum(NO_DATA in line for line in (tmp_path / "junit.xml").read_text().splitlines()) == 1


def test_a_gate_is_red_when_the_driver_stops_moving_data(tmp_path):
    report, baseline = tmp_path / "report.json", tmp_path / "baseline.json"
    faulty("moves_no_tiled_data").run(*MIXED, report=report)
    assert call(TILECHECK, "baseline", report, "-o", baseline).exit_code == 0
    assert faulty("moves_no_tiled_data").run(*MIXED, "--baseline", baseline).exit_code == 0
    assert faulty("moves_no_data").run(*MIXED, "--baseline", baseline).exit_code == 1


@pytest.mark.parametrize("device, control", [("moves_no_tiled_data", "pass"), ("moves_no_buffers", "fail")])
def test_a_driver_that_moves_some_data_still_fails(device, control):
    run = faulty(device).run(*MIXED)
    assert (run.report["verdict"], run.with_status("not_run")) == ("nonconformant", [])
    assert {case["control"]["status"] for case in run.new_failures()} == {control}


@pytest.mark.parametrize("flags, runs", [(QUERIES, False), (MIXED, True)])
def test_only_data_cases_cost_a_control(tmp_path, flags, runs):
    assert faulty("logs_controls", TILECHECK_TEST_FOLDER=str(tmp_path)).run(*flags).exit_code == 0
    assert (tmp_path / "once").exists() == runs


@pytest.mark.parametrize(
    "device, jobs, control",
    [("drops_all_stores", 1, "fail"), ("drops_all_stores", 0, "fail"), ("crashes_on_ordinary_stores", 1, "crash")],
)
def test_a_failure_says_when_an_ordinary_resource_fails_too(tmp_path, device, jobs, control):
    flags = ("--filter", STORE, "--filter", "access.buffer.typed_to_copy")
    run = faulty(device).run(*flags, "--jobs", jobs, report=tmp_path / "report.json")
    assert_whole(run.report, *flags)
    assert [(case["id"], case["status"]) for case in run.new_failures()] == [(STORE, "fail")]
    assert run.case(STORE)["control"] == {"status": control, "format": "buffer", "write": "storage", "read": "copy"}
    assert FAILS_TOO in run.case(STORE)["message"]
    assert ["control" in case for case in run.with_status("pass")] == [False]
    call(TILECHECK, "merge", tmp_path / "report.json", "-o", tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_bytes())["cases"] == run.report["cases"]


def test_a_fault_of_tiling_has_a_control_that_passes_on_every_route():
    run = faulty("moves_no_tiled_data").run("--depth", "quick", "--filter", "access.*")
    # The cases of access.clear repeat their own steps on an ordinary resource.
    failures = [case for case in run.new_failures() if case["rule"] != "access.clear"]
    assert {case["control"]["status"] for case in failures} == {"pass"}
    assert not any(FAILS_TOO in case["message"] for case in run.new_failures())


def test_googletest_has_both_controls():
    for device, words in [("moves_no_data", NO_DATA), ("drops_all_stores", FAILS_TOO)]:
        run = call(FAULTY, f"--gtest_filter={STORE}", env={"TILECHECK_BACKEND": "faulty", "TILECHECK_DEVICE": device})
        assert run.exit_code == 1 and words in run.stdout
