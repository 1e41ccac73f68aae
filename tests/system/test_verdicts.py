"""A verdict says what it rests on, and a run that checked nothing is never green."""

import json
import re
import resource
import shutil
import signal
import subprocess
from xml.etree import ElementTree

import pytest
from drivers import ROOT, TILECHECK, call, emulator, faulty, lavapipe
from helpers import rendered, write_json

QUICK = ("--depth", "quick")
EMULATOR = {"TILECHECK_BACKEND": "emulator"}
ALL_SKIP = "mip.vk_tail.r8_uint.*"


def edited(folder, name, change):
    copy = shutil.copytree(ROOT / "expectations/data", folder / "expectations")
    document = json.loads((copy / name).read_bytes())
    change(document)
    write_json(copy / name, document)
    return copy


def entry(entries, key, value):
    return next(each for each in entries if each[key] == value)


def set_level(rule, profile, level):
    return lambda rules: entry(rules["rules"], "id", rule)["level"].update({profile: level})


def make_r8_optional(formats):
    entry(formats["formats"], "name", "r8_unorm")["tiling"]["direct3d"] = "optional"


def leave_one_rule_on(rules):
    for rule in rules["rules"]:
        if rule["binds"] == "driver" and rule["id"] != "shape.buffer":
            rule["level"] = {"direct3d": "off", "vulkan": "off"}


def test_weakened_expectations_are_named_everywhere(tmp_path):
    flags = ("--expectations", edited(tmp_path, "rules.json", leave_one_rule_on))
    run = emulator().run(*QUICK, *flags, "--junit", tmp_path / "junit.xml", report=tmp_path / "report.json")
    assert (run.exit_code, run.report["verdict"], run.report["checked"]["rules"]) == (0, "incomplete", 1)
    assert run.case("shape.2d.r8_unorm")["message"] == "the expectations turn this rule off"
    merged = call(TILECHECK, "merge", tmp_path / "report.json", "-o", tmp_path / "merged.json")
    for text in (run.stdout, merged.stdout, (tmp_path / "junit.xml").read_text()):
        assert "shape.2d is off, not fail" in text and "verdict: incomplete" in text


def test_a_report_of_an_earlier_release_is_judged_by_the_levels_that_it_lists(tmp_path):
    report = emulator().run(*QUICK, "--expectations", edited(tmp_path, "rules.json", leave_one_rule_on)).report
    weakened, checked = report.pop("weakened"), report.pop("checked")
    call(TILECHECK, "merge", write_json(tmp_path / "old.json", report), "-o", tmp_path / "new.json")
    merged = json.loads((tmp_path / "new.json").read_bytes())
    assert (merged["verdict"], merged["checked"]) == ("incomplete", checked)
    assert set() < set(merged["weakened"]) <= set(weakened)


def test_explain_names_the_limit_that_a_texture_is_past():
    run = lavapipe().call("explain", "--format", "R32G32B32A32_SFLOAT", "--size", "16384x16384")
    assert run.exit_code == 3 and "maxResourceSize" in run.stderr


@pytest.mark.slow
def test_the_page_says_what_was_weakened_and_checked(tmp_path):
    flags = ("--expectations", edited(tmp_path, "rules.json", leave_one_rule_on), "--html", tmp_path / "page.html")
    emulator().run(*QUICK, *flags)
    page = rendered(tmp_path / "page.html")
    assert "shape.2d is off, not fail" in page and "1 rule checked without failures" in page
    assert re.search(r">1 of the direct3d profile's \d+ rules were checked", page)


@pytest.mark.parametrize(
    "name, change, words",
    [
        ("rules.json", set_level("map.persist", "direct3d", "warn"), "map.persist is warn, not fail"),
        ("rules.json", set_level("alias.moved", "direct3d", "fail"), None),
        ("rules.json", set_level("map.persist", "vulkan", "off"), None),
        ("shapes.json", lambda shapes: shapes["msaa"].pop(), "the entry for 16 samples"),
        ("shapes.json", lambda shapes: shapes["classes"][0].update({"2d": [512, 128, 1]}), "the size class"),
        ("formats.json", make_r8_optional, "tiling r8_unorm is optional"),
        ("mips.json", lambda mips: mips["examples"].pop(), "the example"),
        ("mips.json", lambda mips: mips["tiers"][1]["adds"].pop(), "tier 2 is changed"),
        ("mips.json", lambda mips: mips["criteria"][1].update(standard_at_least="aligned"), "the criterion of"),
        ("aliasing.json", lambda pairs: pairs["zero"].pop(), "of alias.zero"),
        ("aliasing.json", lambda pairs: pairs["identical"].append(["r8_unorm", "r8_unorm"]), None),
    ],
)
def test_only_a_change_that_may_be_weaker_counts(tmp_path, name, change, words):
    run = emulator().run("--filter", "dim.1d.*", "--expectations", edited(tmp_path, name, change))
    if words is None:
        assert "weakened" not in run.report
    else:
        assert any(words in each for each in run.report["weakened"])


def test_compare_counts_a_failure_that_weakened_expectations_hide(tmp_path):
    driver, cases = faulty("bc4_has_bc5_shape"), (*QUICK, "--filter", "shape.*")
    driver.run(*cases, report=tmp_path / "a.json")
    driver.run(*cases, "--expectations", edited(tmp_path, "rules.json", leave_one_rule_on), report=tmp_path / "b.json")
    assert "\nRules: 1 of " in call(TILECHECK, "compare", tmp_path / "a.json", tmp_path / "b.json").stdout


def test_the_summary_counts_the_rules_and_the_cases_that_a_failure_blocked():
    run = faulty("bc4_has_bc5_shape").run("--only", "queries")
    checked, cases = run.report["checked"], run.report["cases"]
    rules = json.loads((ROOT / "expectations/data/rules.json").read_bytes())["rules"]
    in_profile = sum(rule["binds"] == "driver" and rule["level"]["direct3d"] != "off" for rule in rules)
    count = len({case["rule"] for case in cases if case["status"] != "skip"})
    assert f"\nrules: {count} of the direct3d profile's {in_profile} were checked" in run.stdout
    assert sum(reason["count"] for reason in checked["unchecked_rules"]) == in_profile - count
    blocked = [case for case in cases if case.get("blocked")]
    assert blocked and all("bc4_snorm" in case["id"] and case["status"] == "skip" for case in blocked)
    assert f"\nblocked: {len(blocked)} cases skipped because another rule failed" in run.stdout


def test_a_run_in_which_every_case_skips_exits_3(tmp_path):
    run = emulator().run("--filter", ALL_SKIP, "--junit", tmp_path / "junit.xml", report=tmp_path / "report.json")
    assert run.exit_code == 3 and "no case was checked" in run.stdout
    assert ElementTree.parse(tmp_path / "junit.xml").getroot().get("errors") == "1"
    assert call(TILECHECK, "merge", tmp_path / "report.json", "-o", tmp_path / "merged.json").exit_code == 3


@pytest.mark.parametrize(
    "flags, exit_code",
    [
        ("--gtest_filter=-*", 3),
        ("--gtest_filter=dim.*-dim.*", 3),
        ("--gtest_filter=count.total.*.#x#", 3),
        (f"--gtest_filter={ALL_SKIP}", 3),
        ("--gtest_filter=dim.* --gtest_repeat=0", 3),
        ("--gtest_filter=mip.vk_default.example_compressed", 0),
        ("--gtest_filter=dim.1d.* --gtest_repeat=2 --gtest_shuffle", 0),
        ("--gtest_filter=dim.* --gtest_list_tests", 0),
    ],
)
def test_googletest_passes_only_a_check_or_a_skip_that_was_asked_for_by_name(flags, exit_code):
    assert call(TILECHECK, *flags.split(), env=EMULATOR).exit_code == exit_code


@pytest.mark.parametrize("output", ["xml:out.xml", "json:out.json", "xml:folder/", "xml", "xml:/dev/full"])
def test_googletest_notices_a_full_disk(tmp_path, output):
    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    command = [TILECHECK, "--gtest_filter=dim.1d.*", f"--gtest_output={output}"]
    run = subprocess.run(command, env=EMULATOR, cwd=tmp_path, preexec_fn=fill_disk, capture_output=True, check=False)
    assert run.returncode == 2 and b"cannot write" in run.stderr
    assert call(*command, env=EMULATOR, cwd=tmp_path).exit_code == (2 if "full" in output else 0)


def test_no_command_overwrites_its_input(tmp_path):
    known = write_json(tmp_path / "known.json", {"schema_version": 3, "known": []})
    copy = edited(tmp_path, "rules.json", lambda rules: None)
    before = known.read_bytes(), (copy / "rules.json").read_bytes()
    env = EMULATOR | {"TILECHECK_BASELINE": str(known)}
    assert call(TILECHECK, "--gtest_filter=dim.*", f"--gtest_output=json:{known}", env=env).exit_code == 2
    export = lavapipe().call("repro", "fmt.aspects.d32_float", "--expectations", copy, "-o", copy / "rules.json")
    assert export.exit_code == 2
    assert (known.read_bytes(), (copy / "rules.json").read_bytes()) == before


def test_two_reports_cannot_share_standard_output():
    run = emulator().call("run", "--filter", "dim.*", "--report", "-", "--junit", "/dev/stdout")
    assert (run.exit_code, run.stdout) == (2, "") and "also uses standard output" in run.stderr
