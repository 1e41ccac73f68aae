"""Whatever the driver does, each case has one result and no process stays behind."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from drivers import FAULTY, emulator, faulty, layer
from helpers import assert_whole

SHAPES = ("--depth", "quick", "--filter", "shape.2d.*")
CULPRIT = "shape.2d.r8g8_snorm"


@pytest.mark.parametrize(
    "device, status, words",
    [
        ("crashes", "crash", "signal 11 (SIGSEGV)"),
        ("exits", "crash", "exit code 0"),
        ("hangs", "timeout", "no answer after 2 s"),
        ("loses_device", "fail", "device lost: the test says so"),
    ],
)
def test_trouble_is_pinned_on_its_case_and_the_run_goes_on(device, status, words):
    run = faulty(device).run(*SHAPES, "--timeout", 2)
    assert_whole(run.report, *SHAPES)
    assert [(case["id"], case["status"]) for case in run.new_failures()] == [(CULPRIT, status)]
    assert words in run.case(CULPRIT)["message"]
    assert "flaky" not in run.case(CULPRIT)
    assert (run.exit_code, run.report["verdict"], run.report["summary"]["not_run"]) == (1, "nonconformant", 0)


def test_a_crash_keeps_the_drivers_last_words():
    assert faulty("crashes").run(*SHAPES).case(CULPRIT)["output"] == "driver: last words\n"


def test_a_crash_that_does_not_repeat_is_flaky_but_fails(tmp_path):
    run = faulty("crashes_once", TILECHECK_TEST_FOLDER=str(tmp_path)).run(*SHAPES)
    assert (run.case(CULPRIT)["status"], run.case(CULPRIT)["flaky"], run.exit_code) == ("crash", True, 1)


def test_a_crash_on_one_opening_costs_one_case(tmp_path):
    run = faulty("crashes_on_first_opening", TILECHECK_TEST_FOLDER=str(tmp_path)).run(*SHAPES)
    assert [case["message"].split(":")[0] for case in run.new_failures()] == ["while the device was being opened"]
    assert run.report["summary"]["not_run"] == 0


@pytest.mark.parametrize(
    "device, reason",
    [
        ("always_hangs", "after 5 cases timed out"),
        ("always_crashes", "after 300 crashes"),
        ("crashes_on_opening", "failed to open 3 times"),
        ("hangs_on_opening", "failed to open 3 times"),
    ],
)
def test_a_hopeless_driver_stops_the_run(device, reason):
    flags = ("--filter", "count.total.*")
    run = faulty(device).run(*flags, "--timeout", 1 if "hangs" in device else 30)
    assert_whole(run.report, *flags)
    assert reason in run.report["stopped"] and reason in run.stdout
    assert run.exit_code == 1 and run.report["summary"]["not_run"] > 0


@pytest.mark.parametrize(
    "driver", [faulty("absurd"), faulty("all_zeros"), layer("absurd_numbers"), layer("zero_shape")], ids=range(4)
)
def test_absurd_numbers_fail_cleanly(driver):
    run = driver.run("--depth", "quick", "--filter", "m*.r32g32b32a32_uint.*", "--filter", "count.*")
    assert_whole(run.report, "--depth", "quick", "--filter", "m*.r32g32b32a32_uint.*", "--filter", "count.*")
    assert run.with_status("crash", "timeout", "error", "not_run") == []
    assert run.report["verdict"] == "nonconformant"


def test_a_validation_error_is_the_suites_fault():
    run = faulty("complains").run("--filter", CULPRIT)
    assert (run.case(CULPRIT)["status"], run.exit_code, run.report["verdict"]) == ("error", 1, "incomplete")


def test_a_talkative_driver_does_not_block_or_garble_results():
    assert faulty("chatters").run(*SHAPES).exit_code == 0


@pytest.mark.parametrize("driver", [emulator("positional"), faulty("box_in_column_order")], ids=["legal", "faulty"])
def test_results_do_not_depend_on_the_jobs(driver):
    first, *others = [driver.run("--depth", "quick", "--jobs", jobs).report["cases"] for jobs in (0, 1, 5)]
    assert others == [first, first]


def test_fail_fast_stops_at_the_first_failure():
    run = faulty("3d_has_depth_1").run("--fail-fast", "--jobs", 1)
    assert (run.exit_code, len(run.new_failures())) == (1, 1)
    assert run.report["summary"]["not_run"] > 0


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def workers_of(report):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            words = path.read_bytes().split(b"\0")
        except OSError:
            continue
        found += [path] if b"--worker" in words and os.fsencode(report) in words else []
    return found


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_leaves_no_worker_and_no_half_report(tmp_path, number):
    report = tmp_path / "report.json"
    report.write_text("earlier")
    command = [FAULTY, "run", *faulty("always_hangs").flags, *SHAPES, "--report", report]
    with subprocess.Popen(["env", "--default-signal", *command], stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: workers_of(report))
        time.sleep(0.3)
        if number == signal.SIGTERM:  # As a service manager does, to the whole job.
            for worker in workers_of(report):
                os.kill(int(worker.parent.name), number)
            time.sleep(0.1)
        process.send_signal(number)
    wait_for(lambda: not workers_of(report))
    assert list(tmp_path.iterdir()) == [report]
    if number == signal.SIGKILL:
        assert report.read_text() == "earlier"
    else:
        assert_whole(json.loads(report.read_text()), *SHAPES)
        assert (process.returncode, json.loads(report.read_text())["verdict"]) == (1, "incomplete")
