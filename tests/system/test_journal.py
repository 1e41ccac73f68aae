"""A run with --journal goes on after the whole machine went down."""

import json
import signal
import subprocess
import time

import pytest
from drivers import FAULTY, faulty
from helpers import assert_whole, filters, listed, statuses

CASES = ("--depth", "quick", *filters("shape.2d.*", "map.buffer.*", "access.buffer.*"))
CULPRIT = "shape.2d.r8g8_snorm"


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "run.journal"


def records(journal, kind):
    return [record[kind] for record in map(json.loads, journal.read_text().splitlines()) if kind in record]


def but_for_the_command(run):
    return {**run.report, "command": []}


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_case_that_takes_the_run_down_twice_is_a_crash(journal, jobs):
    runs = [faulty("kills_the_run").run(*CASES, "--journal", journal, "--jobs", jobs) for _ in range(4)]
    assert [run.exit_code for run in runs] == [-signal.SIGKILL, -signal.SIGKILL, 1, 1]
    assert_whole(runs[2].report, *CASES)
    assert statuses(runs[2]) == statuses(faulty("sound").run(*CASES)) | {CULPRIT: "crash"}
    assert "ended twice" in runs[2].case(CULPRIT)["message"]
    assert but_for_the_command(runs[2]) == but_for_the_command(runs[3])


def test_the_cases_in_flight_go_first_and_alone_and_no_other_runs_again(journal, tmp_path):
    driver = faulty("kills_the_run_once", TILECHECK_TEST_FOLDER=str(tmp_path))
    assert driver.run(*CASES, "--journal", journal).exit_code == -signal.SIGKILL
    done, starts = {result["case"]["id"] for result in records(journal, "result")}, records(journal, "start")
    in_flight = {case for batch in starts for case in batch} - done
    assert done and CULPRIT in in_flight
    run = driver.run(*CASES, "--journal", journal)
    later = records(journal, "start")[len(starts):]
    assert sorted(later[:len(in_flight)]) == [[case] for case in sorted(in_flight)]
    assert done.isdisjoint(case for batch in later for case in batch)
    assert run.exit_code == 0 and f"{len(done)} of the {len(listed(*CASES))} results come from" in run.stderr
    assert but_for_the_command(run) == but_for_the_command(driver.run(*CASES))


@pytest.mark.parametrize("rest", [b"", b'{"result":{"ca', b"\0" * 100 + b'se"}}\n'], ids=["line", "half", "zeros"])
def test_a_journal_that_was_cut_gives_the_report_of_one_whole_run(journal, rest):
    driver = faulty("drops_stores")
    whole = driver.run(*CASES, "--journal", journal, "--jobs", 1)
    lines = journal.read_bytes().splitlines(keepends=True)
    for kept in (1, 20, len(lines) // 2):
        journal.write_bytes(b"".join(lines[:kept]) + rest)
        for _ in range(2):
            assert but_for_the_command(driver.run(*CASES, "--journal", journal)) == but_for_the_command(whole)


def test_an_interruption_blames_no_case(journal):
    command = [FAULTY, "run", *faulty("always_hangs").flags, "--filter", CULPRIT, "--journal", journal, "--report", "-"]
    for runs in range(1, 4):
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not (journal.exists() and journal.read_text().count('"start"') == runs):
                time.sleep(0.02)
            process.terminate()
            assert json.load(process.stdout)["summary"]["not_run"] == 1


@pytest.mark.parametrize(
    "device, flags, words",
    [
        ("sound", ("--seed", 2), "for seed"),
        ("sound", ("--timeout", 60), "for timeout"),
        ("sound", ("--exclude", CULPRIT), "for cases"),
        ("crashes", (), "for name"),
    ],
)
def test_a_journal_of_another_run_is_refused(journal, device, flags, words):
    faulty("sound").run(*CASES, "--journal", journal)
    results = records(journal, "result")
    run = faulty(device).run(*CASES, *flags, "--journal", journal)
    assert run.exit_code == 2 and "the journal is of another run" in run.stderr and words in run.stderr
    assert records(journal, "result") == results


@pytest.mark.parametrize("text", ["notes", '{\n "schema_version": 1\n}\n', '{"schema_version":2,"journal":{}}\n'])
def test_another_file_is_left_as_it_is(journal, text):
    journal.write_text(text)
    assert faulty("sound").run(*CASES, "--journal", journal).exit_code == 2
    assert journal.read_text() == text
