"""The gate, shards, merge and diff."""

import json

import pytest
from drivers import BASELINES, TILECHECK, call, emulator, faulty
from helpers import assert_whole, listed, listed_at_any_depth, validate, write_json

QUICK = ("--depth", "quick")


@pytest.fixture
def known(tmp_path):
    """A baseline of a driver with one wrong shape, whose reason someone has filled in."""
    path = tmp_path / "known.json"
    faulty("bc4_has_bc5_shape").run(*QUICK, report=tmp_path / "first.json")
    assert call(TILECHECK, "baseline", tmp_path / "first.json", "-o", path).exit_code == 0
    baseline = json.loads(path.read_text())
    validate(baseline, "reports/schemas/baseline.schema.json")
    assert [entry["cases"] for entry in baseline["known"]] == [["shape.2d.bc4_snorm"]]
    baseline["known"][0]["reason"] = "traced by us"
    return write_json(path, baseline)


def standings(run):
    return {case["baseline"] for case in run.report["cases"] if "baseline" in case}


def test_a_known_failure_changes_the_exit_code_and_nothing_else(known):
    run = faulty("bc4_has_bc5_shape").run(*QUICK, "--baseline", known)
    assert (run.exit_code, run.report["verdict"], run.complaints) == (0, "nonconformant", "")
    assert run.case("shape.2d.bc4_snorm")["status"] == "fail"
    assert "traced by us" in run.stdout


@pytest.mark.parametrize(
    "device, expected",
    [("sound", {"fixed"}), ("crashes", {"fixed", "new"}), ("no_msaa", {"fixed", "new", "lost"})],
)
def test_any_difference_is_red(known, device, expected):
    run = faulty(device).run(*QUICK, "--baseline", known)
    assert (run.exit_code, standings(run)) == (1, expected)
    assert f"the baseline is for the device 'bc4_has_bc5_shape', not '{device}'" in run.stderr


def test_vanished_coverage_alone_is_red(tmp_path):
    emulator("reference-tier4").run(*QUICK, report=tmp_path / "a.json")
    call(TILECHECK, "baseline", tmp_path / "a.json", "-o", tmp_path / "known.json")
    run = emulator("reference-tier2").run(*QUICK, "--baseline", tmp_path / "known.json")
    assert (run.exit_code, run.report["verdict"], standings(run)) == (1, "conformant", {"lost"})


def test_a_baseline_serves_part_of_a_run_and_a_deeper_one(known):
    driver = faulty("bc4_has_bc5_shape")
    assert driver.run(*QUICK, "--shard", "2/3", "--baseline", known).exit_code == 0
    assert driver.run("--filter", "map.*", "--baseline", known).exit_code == 0


def test_a_baseline_for_any_model_stays_so(known, tmp_path):
    baseline = json.loads(known.read_text())
    baseline["device"]["name"] = ""
    call(TILECHECK, "baseline", tmp_path / "first.json", "-o", write_json(known, baseline))
    assert json.loads(known.read_text())["device"] == baseline["device"]


def test_rewriting_a_baseline_keeps_its_reasons(known, tmp_path):
    faulty("bc4_has_bc5_shape").run(report=tmp_path / "deeper.json")
    call(TILECHECK, "baseline", tmp_path / "deeper.json", "-o", known)
    assert "traced by us" in [entry["reason"] for entry in json.loads(known.read_text())["known"]]
    assert faulty("bc4_has_bc5_shape").run("--baseline", known).exit_code == 0


@pytest.mark.parametrize("path", sorted(BASELINES.glob("*.json")), ids=lambda path: path.name)
def test_shipped_baselines_are_traced(path):
    baseline = json.loads(path.read_text())
    validate(baseline, "reports/schemas/baseline.schema.json")
    assert not any(entry["reason"].startswith("Not yet traced") for entry in baseline["known"])


@pytest.mark.parametrize("path", sorted(BASELINES.glob("*.json")), ids=lambda path: path.name)
def test_shipped_baselines_name_their_failures_one_a_line(path):
    lines = {line.strip(' ",') for line in path.read_text().splitlines()}
    baseline = json.loads(path.read_text())
    assert baseline["schema_version"] == 3
    for entry in baseline["known"]:
        assert set(entry["cases"]) <= lines
        gets_a_second_try = entry.get("flaky") and entry["status"] == "crash"
        assert gets_a_second_try or set(entry["cases"]) <= listed_at_any_depth()


def test_shards_split_evenly_and_completely():
    shards = [listed("--shard", f"{i}/7") for i in range(1, 8)]
    assert sorted(sum(shards, [])) == listed()
    assert max(map(len, shards)) - min(map(len, shards)) <= 1


@pytest.fixture
def shards(tmp_path):
    paths = [tmp_path / f"{i}.json" for i in (1, 2, 3)]
    for i, path in enumerate(paths):
        assert emulator().run(*QUICK, "--shard", f"{i + 1}/3", report=path).report["verdict"] == "incomplete"
    return paths


def test_merged_shards_are_the_whole_run(shards, tmp_path):
    assert call(TILECHECK, "merge", *reversed(shards), "-o", tmp_path / "all.json").exit_code == 0
    merged = json.loads((tmp_path / "all.json").read_text())
    assert_whole(merged, *QUICK)
    assert {**merged, "command": []} == {**emulator().run(*QUICK).report, "command": []}


def test_merge_names_missing_shards_and_can_take_them_later(shards, tmp_path):
    partial = call(TILECHECK, "merge", shards[0], shards[2], "-o", tmp_path / "some.json")
    assert partial.exit_code == 1 and "incomplete" in partial.stdout and "missing shards: 2 of 3" in partial.stdout
    whole = call(TILECHECK, "merge", tmp_path / "some.json", shards[1], "-o", tmp_path / "all.json")
    assert whole.exit_code == 0 and "verdict: conformant" in whole.stdout


def test_a_shard_that_comes_late_is_not_missing_though_another_was_interrupted(shards, tmp_path):
    write_json(shards[0], {**json.loads(shards[0].read_text()), "stopped": "interrupted"})
    call(TILECHECK, "merge", *shards[:2], "-o", tmp_path / "some.json")
    assert json.loads((tmp_path / "some.json").read_text())["stopped"] == "interrupted; missing shards: 3 of 3"
    assert call(TILECHECK, "merge", tmp_path / "some.json", shards[2], "-o", tmp_path / "all.json").exit_code == 1
    assert json.loads((tmp_path / "all.json").read_text())["stopped"] == "interrupted"


@pytest.mark.parametrize("mends_the_summary", [False, True])
@pytest.mark.parametrize("command", ["merge", "baseline"])
def test_a_report_that_was_cut_is_refused(tmp_path, command, mends_the_summary):
    report = faulty("bc4_has_bc5_shape").run(*QUICK, "--only", "queries").report
    report["cases"] = [case for case in report["cases"] if case["status"] == "pass"][:3]
    if mends_the_summary:
        report["summary"] = dict.fromkeys(report["summary"], 0) | {"pass": 3}
    run = call(TILECHECK, command, write_json(tmp_path / "cut.json", report), "-o", tmp_path / "out.json")
    assert run.exit_code == 2 and "the report contradicts itself" in run.stderr


@pytest.mark.parametrize(
    "change, words",
    [
        ({"suite_version": "9"}, "suite version"),
        ({"excluded": ["map.*"]}, "list of exclusions"),
        ({"profile": "vulkan"}, "profile"),
        ({"gated": True}, "use of a baseline"),
        ({"device": {"backend": "vulkan", "name": "x", "driver": "y", "capabilities": {}}}, "device"),
        ({"shards": {"count": 3, "present": [1]}}, "shard 1/3 is in both"),
    ],
)
def test_merge_refuses_another_run(shards, tmp_path, change, words):
    write_json(shards[1], {**json.loads(shards[1].read_text()), **change})
    run = call(TILECHECK, "merge", *shards, "-o", tmp_path / "all.json")
    assert run.exit_code == 2 and words in run.stderr
    assert not (tmp_path / "all.json").exists()


def test_diff_groups_changes_by_rule(tmp_path):
    for device in ("sound", "bc4_has_bc5_shape"):
        faulty(device).run(*QUICK, "--filter", "shape.*", report=tmp_path / device)
    run = call(TILECHECK, "diff", tmp_path / "sound", tmp_path / "bc4_has_bc5_shape")
    assert run.exit_code == 1
    assert "\nshape.2d\n  pass -> fail: 1\n    shape.2d.bc4_snorm: [512,256,1] -> [256,256,1]\n" in run.stdout
    assert call(TILECHECK, "diff", tmp_path / "sound", tmp_path / "sound").exit_code == 0


def hand_written(tmp_path, glob, status):
    entry = {"cases": glob, "status": status, "reason": "ticket 7"}
    return write_json(tmp_path / "known.json", {"schema_version": 1, "known": [entry]})


def test_a_crash_on_opening_is_never_known(tmp_path):
    flags = ("--filter", "shape.2d.r8_unorm", "--baseline", hand_written(tmp_path, "shape.2d.r8_unorm", "crash"))
    assert faulty("crashes_on_opening").run(*flags, report=tmp_path / "r.json").exit_code == 1
    assert call(TILECHECK, "baseline", tmp_path / "r.json", "-o", tmp_path / "new.json").exit_code == 2


def test_a_hand_written_glob_may_span_skips(tmp_path):
    known = hand_written(tmp_path, "shape.2d.bc4_snorm*", "fail")
    flags = ("--depth", "full", "--filter", "shape.2d.bc4_snorm", "--filter", "shape.2d.bc4_snorm.target")
    run = faulty("bc4_has_bc5_shape").run(*flags, "--baseline", known)
    assert (run.exit_code, len(run.with_status("skip"))) == (0, 1)
    assert "no coverage" in run.stderr


def test_an_update_from_one_case_keeps_the_rest_of_a_glob_and_saves_comments(tmp_path):
    known = hand_written(tmp_path, "*r8g8_snorm*", "crash")
    known.write_text("// mine\n" + known.read_text())
    faulty("crashes").run(*QUICK, "--filter", "fmt.required.r8g8_snorm.2d", report=tmp_path / "one.json")
    assert "learns nothing of the others" in call(TILECHECK, "baseline", tmp_path / "one.json", "-o", known).stderr
    assert faulty("crashes").run(*QUICK, "--baseline", known).new_failures() == []
    assert (tmp_path / "known.json.orig").read_text().startswith("// mine")


def test_a_shard_whose_device_never_opened_makes_the_merge_red(tmp_path):
    for shard, device in [(1, "crashes_on_opening"), (2, "sound")]:
        faulty(device).run(*QUICK, "--shard", f"{shard}/2", report=tmp_path / device)
    run = call(TILECHECK, "merge", tmp_path / "crashes_on_opening", tmp_path / "sound", "-o", tmp_path / "all.json")
    assert run.exit_code == 1 and "failed to open" in run.stdout


def test_diff_ignores_which_wrong_bytes_were_read(tmp_path):
    flags = ("--filter", "map.region.r32_uint.box")
    runs = [faulty("box_in_column_order").run(*flags, "--seed", seed, report=tmp_path / str(seed)) for seed in (1, 2)]
    assert runs[0].new_failures()[0]["actual"] != runs[1].new_failures()[0]["actual"]
    assert call(TILECHECK, "diff", tmp_path / "1", tmp_path / "2").exit_code == 0
