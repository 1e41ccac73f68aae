"""A worker goes on after wrong data, and no case is blamed for what an earlier one did to the process."""

import pytest
from drivers import TILECHECK, call, faulty
from helpers import filters

CASES = ("--depth", "quick", *filters("access.buffer.*", "map.buffer.*", "map.persist.*"))


def outcomes(run):
    return [(case["id"], case["status"], case.get("control"), case.get("flaky")) for case in run.report["cases"]]


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("device", ["drops_stores_then_tiled", "drops_stores_then_all", "drops_stores_then_crashes"])
def test_corruption_fails_no_other_case(device, jobs):
    contained = faulty("drops_stores").run(*CASES, "--jobs", 0)
    assert contained.with_status("fail") and contained.with_status("pass")
    assert outcomes(faulty(device).run(*CASES, "--jobs", jobs)) == outcomes(contained)


def test_corruption_that_spoils_one_case_is_found():
    cases = ("--filter", "access.*", "--jobs", 1)
    assert outcomes(faulty("drops_stores_then_one_clear").run(*cases)) == outcomes(faulty("drops_stores").run(*cases))


@pytest.mark.parametrize("flags", [(), ("--fail-fast",)])
def test_corruption_by_a_known_failure_leaves_the_gate_green(tmp_path, flags):
    report, baseline = tmp_path / "report.json", tmp_path / "baseline.json"
    faulty("drops_stores").run(*CASES, report=report)
    assert call(TILECHECK, "baseline", report, "-o", baseline).exit_code == 0
    assert faulty("drops_stores_then_tiled").run(*CASES, *flags, "--baseline", baseline).exit_code == 0


def test_wrong_data_costs_no_start_of_the_driver(tmp_path):
    driver = faulty("logs_openings_and_moves_no_tiled_data", TILECHECK_TEST_FOLDER=str(tmp_path))
    run = driver.run("--filter", "access.*", "--jobs", 1)
    one_worker_and_reruns = 1 + 10 + 5 + 1
    assert len((tmp_path / "openings").read_text()) <= one_worker_and_reruns < len(run.new_failures()) / 2
