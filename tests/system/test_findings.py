import json
import re
from collections import Counter

import pytest
from drivers import FAILURES, FAULTY, ROOT, TILECHECK, call, faulty, lavapipe, lavapipe_baseline
from helpers import filters, rendered, validate, write_json

QUICK = ["--depth", "quick"]
SIGNS = {"saw_write_lost", "saw_mapping_ignored", "saw_other_tile", "saw_tail", "saw_later_tile"}
SOME = [*QUICK, "--filter", "count.*", "--filter", "shape.*", "--filter", "map.heaps.*"]


def assert_each_trouble_has_one_finding(report):
    validate(report, "reports/schemas/report.schema.json")
    assert all(("finding" in case) == (case["status"] in (*FAILURES, "warn")) for case in report["cases"])
    counts = Counter(case["finding"] for case in report["cases"] if "finding" in case)
    assert counts == {finding["id"]: finding["count"] for finding in report["findings"]}
    for finding in report["findings"]:
        cases = [case for case in report["cases"] if case.get("finding") == finding["id"]]
        assert finding["rules"] == sorted({case["rule"] for case in cases})
        (example,) = [case for case in cases if case["id"] == finding["example"]]
        assert {case["status"] for case in cases} == {example["status"]}
        assert "..." not in finding["summary"] and "are fine" not in finding["summary"]
        if contrast := re.search(r"passes with (\w+)=(\S+)$", finding["summary"]):
            twin = (example["rule"], "pass", example["parameters"] | {contrast[1]: contrast[2]})
            assert twin in [(case["rule"], case["status"], case.get("parameters")) for case in report["cases"]]


def findings_of_lavapipe(*arguments):
    report = lavapipe().run(*arguments).report
    assert_each_trouble_has_one_finding(report)
    return report["findings"]


def test_one_defect_in_many_rules_is_one_finding_that_leads_the_summary():
    run = faulty("no_3d_at_tier_3").run(*SOME)
    assert_each_trouble_has_one_finding(run.report)
    (finding,) = run.report["findings"]
    assert finding["summary"].startswith("3D textures are refused, in ") and len(finding["rules"]) > 3
    assert run.stdout.index(finding["summary"]) < run.stdout.index("\ntotal") < run.stdout.index("\nFailures")
    again = call("sh", "-c", finding["rerun"])
    assert again.exit_code == 1 and f"fail {finding['example']}\n" in again.stdout


def test_a_case_has_its_parameters_traits_and_symptom():
    run = faulty("tile_copy_loses_offset").run("--filter", "copy.linear.r32g32b32a32_uint.3d.write_run_at_offset")
    (case,) = run.report["cases"]
    declared = {"format": "r32g32b32a32_uint", "form": "3d", "direction": "write", "region": "run_at_offset"}
    assert case["parameters"] == declared
    assert {"3d", "bits_128", "partial_tiles", "data"} <= set(run.report["trait_sets"][case["traits"]])
    assert case["symptom"]["kind"].endswith("_data")


@pytest.mark.parametrize(
    "fault, case, signs",
    [
        ("update_skips_packed_mips", "pool.update_box.*", {"saw_write_lost", "saw_tail"}),
        ("box_in_column_order", "map.region.*", {"saw_other_tile", "saw_later_tile"}),
        ("write_reaches_former_tile", "map.persist.*", {"saw_mapping_ignored"}),
    ],
)
def test_a_failure_of_data_has_the_signs_of_its_fault(fault, case, signs):
    run = faulty(fault).run(*QUICK, "--filter", case)
    seen = [set(run.report["trait_sets"][each["traits"]]) for each in run.with_status("fail")]
    assert set.intersection(*seen) & SIGNS == signs


def test_merged_shards_have_the_findings_of_one_run(tmp_path):
    driver = faulty("total_counts_one_tail")
    whole = driver.run(*SOME).report
    for shard in "21":
        driver.run(*SOME, "--shard", f"{shard}/2", report=tmp_path / shard)
    run = call(FAULTY, "merge", "2", "1", "-o", "all", cwd=tmp_path)
    merged = json.loads((tmp_path / "all").read_bytes())
    assert whole["findings"] and whole["findings"][0]["summary"] in run.stdout
    assert (merged["findings"], merged["cases"]) == (whole["findings"], whole["cases"])


def test_a_report_of_the_first_release_gets_findings(tmp_path):
    call(TILECHECK, "merge", ROOT / "tests/release/1/report.json", "-o", tmp_path / "new.json")
    report = json.loads((tmp_path / "new.json").read_bytes())
    assert_each_trouble_has_one_finding(report)
    summaries = {finding["example"]: finding["summary"] for finding in report["findings"]}
    assert summaries["shape.2d.bc1_unorm"].startswith("bc1_unorm textures get a wrong answer")
    assert summaries["access.buffer.copy_to_whole_typed"].startswith("Buffers hold wrong data")


def test_a_finding_of_vulkan_says_how_to_export_its_case():
    run = lavapipe().run(*QUICK, "--filter", "fmt.aspects.*")
    (finding,) = run.report["findings"]
    assert finding["trigger"] == ["depth_or_stencil"]
    assert f" repro {finding['example']} --backend vulkan " in finding["repro"] and finding["repro"] in run.stdout


def test_two_defects_of_few_cases_stay_apart_if_their_data_came_from_different_places():
    if "25.0" not in lavapipe_baseline().name:
        pytest.skip("later versions have neither defect")
    findings = lavapipe().run("--filter", "access.buffer.*").report["findings"]
    counts = {finding["example"]: finding["count"] for finding in findings}
    assert counts["access.buffer.copy_to_whole_sampled"] == 1 and sum(counts.values()) == 4


def test_a_defect_of_planes_is_not_put_down_to_all_video_formats():
    (finding,) = lavapipe().run(*filters("access.texture.nv12.*", "access.texture.*_to_sampled")).report["findings"]
    assert finding["trigger"] == ["planar"]


def test_a_failed_blit_is_not_put_down_to_mips_or_unmapped_tiles():
    (finding,) = findings_of_lavapipe("--filter", "copy.blit.*")
    assert finding["summary"].startswith("Textures hold wrong data through a blit, in copy.blit with ")


def test_a_finding_lists_the_few_values_that_fail():
    finding, _ = findings_of_lavapipe("--filter", "fmt.unsupported.*")
    assert finding["summary"].startswith("Textures get a wrong answer, in fmt.unsupported with kind=1d or linear (")


def test_a_wrong_status_is_said_in_full():
    (finding,) = findings_of_lavapipe("--filter", "shader.status.compare*")
    assert "have mapped tiles that are said to be unmapped" in finding["summary"]


def test_a_wrong_answer_is_shown_under_the_rule_that_judges_it():
    (finding,) = findings_of_lavapipe(*filters("fmt.planes.nv12", "map.placement.nv12.*", "alias.planes.nv12.*"))
    assert finding["rules"] == ["alias.planes", "fmt.planes", "map.placement"]
    assert finding["example"] == "fmt.planes.nv12" and " repro fmt.planes.nv12 " in finding["repro"]


def test_crashes_come_first_and_are_called_crashes():
    findings = findings_of_lavapipe(*filters("fmt.planes.*", "shader.*.converted.*", "copy.blit.*"))
    symptoms = [finding["symptom"] for finding in findings]
    assert symptoms[0] == "crash" and symptoms[-1] == "wrong_value"
    assert findings[0]["status"] == "fail" and "crash the driver in vkCreateComputePipelines" in findings[0]["summary"]


def test_a_wrong_shape_of_subsampled_formats_names_them():
    if "25.0" not in lavapipe_baseline().name:
        pytest.skip("later versions give these shapes in texels")
    findings = findings_of_lavapipe(*QUICK, "--filter", "fmt.planes.*")
    (finding,) = [each for each in findings if each["example"] == "fmt.planes.g8r8_g8b8_unorm"]
    assert finding["summary"].startswith("g8r8_g8b8_unorm ") and "tiles" not in finding["summary"]


@pytest.mark.slow
@pytest.mark.parametrize("fault, most", [("no_3d_at_tier_3", 1), ("moves_no_tiled_data", 6)])
def test_a_defect_that_fails_thousands_of_cases_gives_few_findings(fault, most):
    findings = [each for each in faulty(fault).run().report["findings"] if each["status"] == "fail"]
    assert findings[0]["count"] > 1000 and len(findings) <= most


@pytest.mark.parametrize(
    "field, value, cause",
    [
        ("traits", 99, "trait_sets lack"),
        ("parameters", {"form": 'a"b'}, "take only a-z"),
        ("symptom", {"kind": "odd"}, "odd"),
    ],
)
def test_bad_evidence_in_a_report_is_refused(tmp_path, field, value, cause):
    report = faulty("sound").run("--filter", "shape.2d.r8_uint").report
    report["cases"][0][field] = value
    run = call(TILECHECK, "merge", write_json(tmp_path / "bad.json", report), "-o", tmp_path / "out.json")
    assert run.exit_code == 2 and cause in run.stderr and not (tmp_path / "out.json").exists()


@pytest.mark.slow
def test_the_page_leads_with_the_findings(tmp_path):
    run = faulty("no_3d_at_tier_3").run(*SOME, "--html", tmp_path / "r.html")
    (finding,) = run.report["findings"]
    dom = rendered(tmp_path / "r.html", "?filter=f1")
    assert dom.index(finding["summary"]) < dom.index(f"--filter {finding['example']}</pre>") < dom.index("<h2>Rules")
    assert re.search(rf"\d+ of {finding['count']} shown", dom)


@pytest.mark.slow
def test_the_page_labels_a_crash_as_one(tmp_path):
    faulty("always_crashes").run("--filter", "shape.2d.r8_uint", "--html", tmp_path / "r.html")
    assert ">f1 crash</span>" in rendered(tmp_path / "r.html")
