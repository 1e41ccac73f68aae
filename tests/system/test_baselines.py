"""A baseline excuses what was seen and nothing else, and an update changes only what its run saw."""

import difflib
import json
import resource
import shutil
import subprocess

import pytest
from drivers import BASELINES, ROOT, TILECHECK, call, emulator, faulty
from helpers import listed, validate, write_json

QUICK = ("--depth", "quick")
SHAPES = (*QUICK, "--filter", "shape.2d.*")
COMPONENTS = ("--filter", "shader.components.*")
WRONG_SHAPE, CRASHING = "shape.2d.bc4_snorm", "shape.2d.r8g8_snorm"


@pytest.fixture
def known(tmp_path):
    return tmp_path / "known.json"


def update(known, driver, *flags):
    report = known.with_name("report.json")
    driver.run(*flags, report=report)
    done = call(TILECHECK, "baseline", report, "-o", known)
    assert done.exit_code == 0, done.stderr
    baseline = json.loads(known.read_text())
    validate(baseline, "reports/schemas/baseline.schema.json")
    return baseline


def by_hand(known, *entries, **fields):
    with_reasons = [{"reason": "ticket 7", **each} for each in entries]
    return write_json(known, {"schema_version": 3, "known": with_reasons, **fields})


def standings(run):
    return {case["id"]: case["baseline"] for case in run.report["cases"] if "baseline" in case}


def test_failures_that_the_baseline_never_saw_are_new(known):
    driver = faulty("unmapped_alpha_is_zero")
    seen = update(known, driver, *QUICK, *COMPONENTS)["known"][0]["cases"]
    run = driver.run(*COMPONENTS, "--baseline", known)
    assert [case for case, standing in standings(run).items() if standing == "known"] == seen
    assert (run.exit_code, len(seen), len(run.new_failures())) == (1, 2, 6)
    other = ("--filter", "shader.components.linear.r32g32_float")
    assert faulty("moves_no_tiled_data").run(*other, "--baseline", known).exit_code == 1


def test_a_change_of_one_case_is_a_change_of_one_line(known):
    cases = update(known, faulty("moves_no_tiled_data"), *QUICK, "--filter", "map.buffer.*")["known"][0]["cases"]
    before = known.read_text().splitlines()
    update(known, faulty("sound"), "--filter", cases[1])
    changes = [line for line in difflib.ndiff(before, known.read_text().splitlines()) if line[0] in "+-"]
    assert [line.split() for line in changes if '"device"' not in line] == [["-", f'"{cases[1]}",']]


def test_a_partial_update_at_another_depth_changes_no_other_standing(known):
    driver = faulty("unmapped_alpha_is_zero")
    update(known, driver, *QUICK, *COMPONENTS)
    before = standings(driver.run(*COMPONENTS, "--baseline", known))
    update(known, driver, "--filter", "dim.*")
    assert standings(driver.run(*COMPONENTS, "--baseline", known)) == before


@pytest.mark.parametrize("release", [1, 2])
def test_a_partial_update_of_an_earlier_format_changes_no_other_standing(known, release):
    original = shutil.copy(ROOT / f"tests/release/{release}/baseline.json", known.with_name("original.json"))
    shutil.copy(original, known)
    gate = ("--profile", "vulkan", "--only", "queries", "--exclude", "dim.1d.*", "--baseline")
    before = standings(emulator().run(*gate, original))
    update(known, emulator(), "--filter", "dim.1d.*")
    assert standings(emulator().run(*gate, known)) == before != {}
    assert known.with_suffix(".json.orig").read_bytes() == original.read_bytes()


@pytest.mark.parametrize("seen", [("--filter", "dim.*"), (*QUICK, *COMPONENTS)], ids=["others", "some"])
def test_a_partial_update_leaves_the_unseen_cases_of_a_pattern_alone(known, seen):
    by_hand(known, {"cases": "shader.components.*", "status": "fail"})
    update(known, faulty("sound"), *seen)
    unseen = set(listed(*COMPONENTS)) - set(listed(*seen))
    assert standings(faulty("sound").run(*COMPONENTS, "--baseline", known)) == dict.fromkeys(unseen, "fixed")


def test_a_baseline_for_any_model_covers_what_all_of_them_check(known):
    cases = (*QUICK, "--filter", "shape.*")
    baseline = update(known, emulator("reference-tier4"), *cases)
    write_json(known, baseline | {"device": baseline["device"] | {"name": ""}})
    for tier in (2, 4):
        update(known, emulator(f"reference-tier{tier}"), *cases)
    assert [emulator(f"reference-tier{tier}").run(*cases, "--baseline", known).exit_code for tier in (2, 4)] == [0, 0]


@pytest.mark.parametrize("with_baseline", [False, True])
def test_a_case_whose_status_changes_loses_its_reason(known, with_baseline):
    by_hand(known, {"cases": CRASHING, "status": "fail"})
    baseline = update(known, faulty("crashes"), *SHAPES, *(["--baseline", known] if with_baseline else []))
    assert baseline["known"] == [{"reason": "Not yet traced: fails shape.2d.", "status": "crash", "cases": [CRASHING]}]


@pytest.mark.parametrize("cases", [WRONG_SHAPE, "shape.2d.bc4_*"])
def test_an_entry_whose_cases_all_pass_is_removed(known, cases):
    by_hand(known, {"cases": cases, "status": "fail"})
    assert update(known, faulty("sound"), "--filter", "shape.2d.*")["known"] == []


def test_a_pattern_stays_as_written_and_stops_excusing_what_passed(known):
    pattern = "shape.2d.{bc4_s*,bc4_u*}"
    by_hand(known, {"cases": pattern, "status": "fail"})
    assert update(known, faulty("sound"), *QUICK, "--filter", "shape.2d.bc4_unorm")["known"][0]["cases"] == [pattern]
    [entry] = update(known, faulty("bc4_has_bc5_shape"), *SHAPES)["known"]
    assert (entry["cases"], entry["except"]) == ([pattern], ["shape.2d.bc4_unorm"])
    assert faulty("bc4_has_bc5_shape").run(*SHAPES, "--baseline", known).exit_code == 0
    assert standings(faulty("all_zeros").run(*SHAPES, "--baseline", known))["shape.2d.bc4_unorm"] == "new"


@pytest.mark.parametrize("flags, stays", [((), False), (("--filter", "shape.2d.*"), True)])
def test_only_a_whole_run_drops_an_id_that_is_gone(known, flags, stays):
    deeper = min(set(listed()) - set(listed(*QUICK)))
    by_hand(known, {"cases": ["no.such.*", WRONG_SHAPE, deeper, "shape.2d.gone"], "status": "fail"})
    cases = update(known, faulty("bc4_has_bc5_shape"), *QUICK, *flags)["known"][0]["cases"]
    assert set(cases) == {"no.such.*", WRONG_SHAPE, deeper} | ({"shape.2d.gone"} if stays else set())


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize(
    "device, exit_code, flaky",
    [("crashes_once", 0, True), ("crashes_twice", 0, True), ("crashes", 1, None), ("crashes_once_then_skips", 1, None)],
)
def test_a_crash_that_comes_and_goes_is_known_only_if_it_then_passes(known, tmp_path, device, exit_code, flaky, jobs):
    by_hand(known, {"cases": "*", "status": "crash", "flaky": True})
    run = faulty(device, TILECHECK_TEST_FOLDER=str(tmp_path)).run(*SHAPES, "--baseline", known, "--jobs", jobs)
    assert (run.exit_code, run.case(CRASHING)["status"], run.case(CRASHING).get("flaky")) == (exit_code, "crash", flaky)


def test_a_wide_flaky_entry_does_not_pass_a_driver_that_always_crashes():
    run = faulty("always_crashes").run(*SHAPES, "--baseline", BASELINES / "vkd3d-proton-2.14-on-radv-26.2.json")
    assert run.exit_code == 1 and run.new_failures() == run.with_status("crash") != []


def test_a_rerun_that_skips_marks_nothing_flaky(tmp_path):
    run = faulty("crashes_once_then_skips", TILECHECK_TEST_FOLDER=str(tmp_path)).run(*SHAPES)
    assert run.case(CRASHING)["status"] == "crash" and "flaky" not in run.case(CRASHING)


def with_little_to_spare(*command):
    """So that a file that is too costly ends the program, however slow or large the machine is."""

    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000_000, 4_000_000_000))

    return subprocess.run([TILECHECK, *command], preexec_fn=limit, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("version", [2, 3])
def test_many_choices_are_cheap(known, version):
    digits = "{0,1,2,3,4,5,6,7,8,9}"
    patterns = ["*" + digits * 5] + [f"shape.2d.r{number}" + digits * 6 for number in range(40)]
    by_hand(known, *({"cases": each, "status": "fail"} for each in patterns), schema_version=version)
    run = with_little_to_spare("run", *emulator().flags, *QUICK, "--only", "queries", "--baseline", known)
    assert run.returncode == 1 and "Known failures that now pass" in run.stdout


@pytest.mark.parametrize(
    "text, words",
    [
        (lambda: '"known": [' + "0," * 100_000_000 + "0]", "more values than the limit"),
        (lambda: '"known": [' + "{}," * 5_000_000 + "0]", "more objects than the limit"),
        (lambda: '"known": [], "coverage": ["a.b.' + "{0,1,2,3,4,5,6,7,8,9}" * 30 + '"]', "the limit is a million"),
        (lambda: '"known": [], "coverage": ["map.*"]', "exact ids"),
        (lambda: '"known": [{"reason": "r", "status": "fail", "cases": "' + "*a" * 600_000 + '"}]', "limit of 1 MiB"),
    ],
    ids=["values", "objects", "coverage", "wildcard", "patterns"],
)
def test_a_file_past_a_limit_is_refused(known, text, words):
    known.write_text('{"schema_version": 3, ' + text() + "}")
    run = with_little_to_spare("run", *emulator().flags, *SHAPES, "--baseline", known)
    known.unlink()
    assert run.returncode == 2 and words in run.stderr
