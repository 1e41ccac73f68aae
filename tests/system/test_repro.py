"""`tilecheck repro`: each program fails on its faulty driver, and passes on the mended one as valid use."""

import json
import re
from dataclasses import replace
from fnmatch import fnmatchcase

import pytest
from catalogue import rules_that_can_fail
from drivers import ROOT, emulator, fake_d3d12, lavapipe, lavapipe_baseline, layer
from programs import (
    Pair,
    all_pairs,
    assert_readable,
    assert_tells_apart,
    build,
    emulator_pair,
    export,
    layer_pair,
    runtime_pair,
)

# Only Direct3D 11 has pools, or can fail alias.solid_tail.
NO_DRIVER = ("pool.", "alias.solid_tail")


@pytest.mark.parametrize(
    "pair, case",
    [
        (layer_pair("binds_ignored"), "map.placement.r32g32b32a32_uint.3d"),
        (layer_pair("unbind_loses_device"), "map.update.r32g32b32a32_uint.2d.mixed"),
        (layer_pair("later_batches_ignored"), "map.update.r32g32b32a32_uint.2d.batches"),
        (layer_pair("tails:view_mip_ignored"), "access.packed.r32g32b32a32_uint.array_mips.copy_to_storage"),
        (layer_pair("planes:chroma_stays_resident"), "null.residency.nv12.2d.sampled"),
        (layer_pair("nontemporal_load_always_resident"), "shader.status.load_nontemporal.2d"),
        (emulator_pair("total_counts_one_tail"), "count.total.bc1_unorm.2048x512.chain.k3"),
        (runtime_pair("mapping_jumps_queue"), "queue.wait.buffer.usual_queue.held_work"),
    ],
    ids=lambda value: value.name if isinstance(value, Pair) else "",
)
def test_a_program_tells_the_fault_from_its_mending(tmp_path, pair, case):
    program = export(pair.faulty, case, tmp_path)
    assert_tells_apart(program, pair)
    assert_readable(program)


def test_a_shader_is_listed_with_only_the_instruction_that_fails(tmp_path):
    pair, case = layer_pair("sparse_bias_ignored"), "shader.value.sample_bias.2d.fragment.whole.status"
    program = export(pair.faulty, case, tmp_path)
    assert_tells_apart(program, pair)
    assert_readable(program)
    assert re.findall(r"= (sparseTexture\w+)\(", program.text) == ["sparseTextureARB"]


def test_without_khronoss_tools_a_shader_stays_whole_and_repro_says_so(tmp_path):
    pair, case = layer_pair("sparse_bias_ignored"), "shader.value.sample_bias.2d.fragment.whole.status"
    toolless = replace(pair.faulty, env={**pair.faulty.env, "PATH": str(tmp_path)})
    run = toolless.call("repro", case, "-o", tmp_path / "bug.cpp")
    assert (run.exit_code, "spirv-cross and spirv-opt" in run.stderr) == (0, True), run.stderr
    assert_tells_apart(build(tmp_path / "bug.cpp"), pair)


def test_a_query_program_passes_on_every_legal_answer_and_fails_on_another_wrong_one(tmp_path):
    program = export(layer("shape_transposed"), "shape.2d.r16g16b16a16_snorm", tmp_path)
    heading = program.text[: program.text.index("#include")]
    for text in ("Rule shape.2d: ", "Source: ", "Driver: llvmpipe", "is 64x128, not 128x64", "g++ -std=c++20 bug.cpp"):
        assert text in heading
    assert_readable(program)
    codes = {"shape_transposed": 1, "zero_shape": 1, "": 0, "custom_shapes": 0, "no_sparse": 2}
    assert {traits: program.run(layer(traits)).exit_code for traits in codes} == codes


def test_a_data_program_cannot_run_once_the_tiling_differs(tmp_path):
    program = export(layer("tails,later_tails_bound_at_first"), "map.placement.r32g32b32a32_uint.array_mips", tmp_path)
    assert [program.run(layer(traits)).exit_code for traits in ("tails", "single_tail")] == [0, 2]


@pytest.mark.parametrize("trouble, said", [("crash", "a crash"), ("hang", "does not return")])
def test_a_program_ends_at_the_call_that_crashes_or_hangs(tmp_path, trouble, said):
    driver = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE=f"{trouble}:CopyTiles")
    program = export(driver, "copy.linear.r32g32b32a32_uint.2d.write_box", tmp_path, "--timeout", 2)
    run = program.run(driver)
    assert (run.exit_code, said in run.stdout) == (1, True)
    assert "several times" not in program.text
    assert program.run(fake_d3d12("reference")).exit_code == 0


def crashing_often(driver, folder):
    trouble = {"TILECHECK_FAKE_TROUBLE": "often_crash:UpdateTileMappings", "TILECHECK_TEST_FOLDER": str(folder)}
    return replace(driver, env={**driver.env, **trouble})


def test_a_defect_that_crashes_or_loses_data_gets_a_program_that_shows_both(tmp_path):
    pair, case = runtime_pair("mapping_jumps_queue"), "queue.wait.buffer.usual_queue.held_work"
    erratic = crashing_often(pair.faulty, tmp_path)
    program = export(erratic, case, tmp_path)
    assert_tells_apart(program, pair)
    runs = [program.run(erratic) for _ in range(6)]
    assert [run.exit_code for run in runs] == [1] * 6
    assert sum("FAIL: a crash" in run.stdout for run in runs) == 5


def test_the_program_for_a_crash_that_comes_and_goes_says_so(tmp_path):
    erratic = crashing_often(fake_d3d12("reference"), tmp_path)
    program = export(erratic, "copy.linear.r32g32b32a32_uint.2d.write_box", tmp_path)
    assert "run the program several times" in program.text
    assert sorted(program.run(erratic).exit_code for _ in range(6)) == [0, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(
    "driver, case, output, code, said",
    [
        (layer(""), "shape.2d.r8_unorm", "bug.cpp", 1, "does not fail on llvmpipe"),
        (layer(""), "shape.2d.r8_unrom", "bug.cpp", 2, "did you mean 'shape.2d.r8_unorm'"),
        (layer("zero_shape"), "shape.2d.*", "bug.cpp", 2, "there is no case"),
        (layer("zero_shape"), "shape.2d.r8_unorm", "bug.cpp/below.cpp", 2, "cannot write"),
        (emulator(), "shape.2d.r8_unorm", "bug.cpp", 2, "not for emulator"),
        (layer("no_sparse"), "shape.2d.r8_unorm", "bug.cpp", 3, "sparseBinding"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_the_file_alone(tmp_path, driver, case, output, code, said):
    (tmp_path / "bug.cpp").write_text("earlier")
    run = driver.call("repro", case, "-o", tmp_path / output)
    assert (run.exit_code, said in run.stderr) == (code, True), run.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("bug.cpp", "earlier")]


def first_failures(rule):
    """For each API, the first of the rule's faults that fails there."""
    found = {}
    for pair in all_pairs():
        api = pair.name.split()[0]
        if (api, rule) == ("d3d12", "alias.msaa"):  # Direct3D forbids the rule's steps.
            continue
        if pair.rule == rule and api not in found and (case := pair.failing_case()):
            found[api] = (pair, case)
    return list(found.values())


@pytest.mark.slow
@pytest.mark.parametrize("rule", sorted(rule for rule in rules_that_can_fail() if not rule.startswith(NO_DRIVER)))
def test_a_case_of_every_rule_is_exported(tmp_path, rule):
    failures = first_failures(rule)
    assert failures
    for pair, case in failures:
        program = export(pair.faulty, case, tmp_path)
        assert_tells_apart(program, pair)
        assert_readable(program)


def documented_cases():
    text = (ROOT / "docs/driver-defects.md").read_text(encoding="utf-8")
    sections = text.split("\n## lavapipe")[1].split("\n## ")[0].split("\n### ")
    in_25 = "".join(section for section in sections if "(25.0.7" in section.partition("\n")[0])
    return re.findall(r"tilecheck repro (\S+) --backend vulkan", in_25)


def may_pass(case):
    known = json.loads(lavapipe_baseline().read_bytes())["known"]
    return any(fnmatchcase(case, glob) for entry in known if entry.get("flaky") for glob in entry["cases"])


@pytest.mark.slow
@pytest.mark.parametrize("case", documented_cases())
def test_lavapipes_documented_defects_are_exported(tmp_path, case):
    if "25.0" not in lavapipe_baseline().name:
        pytest.skip("later versions have fewer of them")
    if may_pass(case) and lavapipe().run("--depth", "full", "--filter", case).exit_code == 0:
        pytest.skip("it does not show on this machine")
    program = export(lavapipe(), case, tmp_path)
    assert program.run(lavapipe()).exit_code == 1
    assert_readable(program)
