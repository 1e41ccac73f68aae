"""No case is blamed for what another did, whether in its process or on a device that they share."""

import ctypes
import os
import resource
import subprocess
import time
from pathlib import Path

import pytest
from drivers import FAULTY, TILECHECK, call, emulator, faulty
from helpers import filters, listed, statuses, write_json

CASES = ("--depth", "quick", *filters("access.buffer.*", "map.buffer.*", "map.persist.*"))
# The first case resets a shared device, while the others move data.
CULPRIT = "map.placement.r8g8_snorm.edges"
BESIDE = filters(CULPRIT, "map.update.r32g32b32a32_uint.*", "map.update.buffer.*", "shape.2d.r16*")


def outcomes(run):
    return [(case["id"], case["status"], case.get("control"), case.get("flaky")) for case in run.report["cases"]]


def shared(name, folder):
    return faulty(name, TILECHECK_TEST_FOLDER=str(folder))


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("device", ["drops_stores_then_tiled", "drops_stores_then_all", "drops_stores_then_crashes"])
def test_corruption_fails_no_other_case(device, jobs):
    contained = faulty("drops_stores").run(*CASES, "--jobs", 1)
    assert contained.with_status("fail") and contained.with_status("pass")
    assert outcomes(faulty(device).run(*CASES, "--jobs", jobs)) == outcomes(contained)


@pytest.mark.parametrize("jobs", [1, 2, 5])
def test_a_known_failure_does_not_keep_a_stale_entry_alive(tmp_path, jobs):
    cases, spoilt = ("--filter", "access.*"), "access.texture.r8_uint.2d.clear_to_copy"
    failing = [case["id"] for case in faulty("drops_stores").run(*cases).new_failures()]
    entry = {"cases": [*failing, spoilt], "status": "fail", "reason": "stale"}
    known = write_json(tmp_path / "known.json", {"schema_version": 3, "known": [entry]})
    run = faulty("drops_stores_then_one_clear").run(*cases, "--baseline", known, "--jobs", jobs)
    assert [case["id"] for case in run.report["cases"] if case.get("baseline") in ("new", "fixed")] == [spoilt]
    assert (run.exit_code, run.case(spoilt)["baseline"]) == (1, "fixed")


def test_only_a_failure_costs_a_start_of_the_driver(tmp_path):
    run = shared("logs_openings_and_moves_no_tiled_data", tmp_path).run(*CASES, "--jobs", 1)
    failures, checks_for_flakes = len(run.new_failures()), 10
    assert failures <= len((tmp_path / "openings").read_text()) <= 1 + failures + checks_for_flakes


@pytest.mark.parametrize(
    "device, status", [("shared_resets", "fail"), ("shared_resets_silently", "fail"), ("shared_hangs", "timeout")]
)
def test_a_reset_of_a_shared_device_is_pinned_on_its_case(tmp_path, device, status):
    expected = statuses(faulty("sound").run(*BESIDE)) | {CULPRIT: status}
    for jobs in (1, 3):
        assert statuses(shared(device, tmp_path).run(*BESIDE, "--jobs", jobs, "--timeout", 5)) == expected
    assert (tmp_path / "victims").exists()


def test_a_known_reset_leaves_the_gate_green(tmp_path):
    entry = {"cases": CULPRIT, "status": "fail", "reason": "it resets the device"}
    known = write_json(tmp_path / "known.json", {"schema_version": 3, "known": [entry]})
    assert shared("shared_resets_silently", tmp_path).run(*BESIDE, "--jobs", 3, "--baseline", known).exit_code == 0


def test_a_loss_that_does_not_repeat_alone_is_a_warning(tmp_path):
    run = shared("loses_device_once", tmp_path).run("--filter", "shape.2d.r8g8_snorm")
    assert run.exit_code == 0 and "shape.2d.r8g8_snorm did not fail when it ran alone" in run.stderr
    assert run.report["cases"][0]["flaky"] and "device lost" in run.report["cases"][0]["output"]


def test_a_device_that_is_slow_to_recover_from_each_control_ends_the_run(tmp_path):
    run = shared("shared_recovers_slowly", tmp_path).run("--filter", "map.buffer.4", "--jobs", 1)
    assert run.exit_code == 1 and "moves no data" in run.report["stopped"]


@pytest.mark.parametrize("device", ["shared_small_memory", "shared_aborts_when_full"])
def test_workers_that_get_no_seat_retire_and_a_lack_of_memory_fails_nothing(tmp_path, device):
    run = shared(device, tmp_path).run(*CASES, "--jobs", 8)
    assert (run.exit_code, statuses(run)) == (0, statuses(faulty("sound").run(*CASES)))
    assert (tmp_path / "refusals").exists() and (tmp_path / "shortages").exists()


def test_large_heaps_are_made_with_no_other_worker(tmp_path):
    cases = ("--depth", "full", *filters("bind.far.heap.*", "map.limits.buffer.*heap_end", "map.buffer.4*"))
    assert shared("shared_large_heaps", tmp_path).run(*cases, "--jobs", 3).exit_code == 0
    assert (tmp_path / "large_heaps").exists() and not (tmp_path / "crowded_large_heaps").exists()


@pytest.mark.parametrize(
    "device, flags",
    [
        ("always_crashes", ("--filter", "count.total.*")),
        ("crashes_on_opening", ("--filter", "count.total.*")),
        ("always_hangs", ("--filter", "count.total.*", "--timeout", 1)),
        ("drops_stores", ("--depth", "quick", "--fail-fast")),
    ],
    ids=["crashes", "openings", "hangs", "fail_fast"],
)
def test_a_run_stops_at_the_same_case_with_any_jobs(device, flags):
    one, several = (faulty(device).run(*flags, "--jobs", jobs) for jobs in (1, 4))
    assert one.with_status("not_run") and one.report["stopped"] == several.report["stopped"]
    assert statuses(one) == statuses(several)


@pytest.mark.parametrize(
    "device", ["slow_to_shrink", "hangs_while_shrinking", "crashes_while_shrinking", "skips_while_shrinking"]
)
def test_shrinking_leaves_a_failure_a_failure(device):
    run = faulty(device).run("--filter", "map.random.buffer.0", "--timeout", 3, "--jobs", 1)
    [case] = run.report["cases"]
    assert case["status"] == "fail" and "\nseed 1, shrunk to" in case["message"]
    assert ("were not shrunk" in case["message"]) == (device.split("_")[0] in ("hangs", "crashes"))


def test_too_few_file_descriptors_mean_fewer_workers():
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (24, 24))

    command = [TILECHECK, "run", *emulator().flags, "--depth", "quick", "--jobs", "64"]
    run = subprocess.run(command, preexec_fn=limit, capture_output=True, check=False)
    assert run.returncode == 0 and b"verdict: conformant" in run.stdout


def test_a_worker_that_will_not_end_is_left_behind():
    """A traced process ends for its parent only once its tracer has waited for it."""
    ptrace_seize = 0x4206
    command = [FAULTY, "run", *faulty("always_hangs").flags, "--filter", "shape.2d.r8_unorm", "--timeout", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
        children = Path(f"/proc/{run.pid}/task/{run.pid}/children")
        while children.exists() and not children.read_text():
            time.sleep(0.01)
        worker = int(children.read_text().split()[0]) if children.exists() else 0
        if ctypes.CDLL(None).ptrace(ptrace_seize, worker, None, None) != 0:
            pytest.skip("this system lets no test trace a process")
        try:
            assert run.wait(60) == 1
        finally:
            run.kill()
            os.kill(worker, 9)
            while not os.WIFSIGNALED(os.waitpid(worker, 0)[1]):
                continue


def test_googletest_shares_the_rules(tmp_path):
    entry = {"cases": "*", "status": "crash", "flaky": True, "reason": "racy"}
    known = write_json(tmp_path / "known.json", {"schema_version": 3, "known": [entry]})
    env = {"TILECHECK_BACKEND": "faulty", "TILECHECK_BASELINE": str(known), "TILECHECK_TEST_FOLDER": str(tmp_path)}
    for device, exit_code in [("crashes_once", 0), ("crashes", 1)]:
        run = call(FAULTY, "--gtest_filter=shape.2d.r8g8_*", env=env | {"TILECHECK_DEVICE": device})
        assert run.exit_code == exit_code


def test_a_log_gets_a_line_of_progress():
    run = faulty("hangs").run("--depth", "quick", "--filter", "shape.2d.*", "--timeout", 6)
    total = len(listed("--depth", "quick", "--filter", "shape.2d.*"))
    assert f" of {total} cases, 0 failed\n" in run.stderr
