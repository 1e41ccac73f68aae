"""`tilecheck repro`: each program fails on its faulty driver, and passes on the mended one as valid use."""

import re

import pytest
from catalogue import rules_that_can_fail
from drivers import ROOT, emulator, fake_d3d12, lavapipe, lavapipe_baseline, layer
from programs import Pair, all_pairs, assert_tells_apart, emulator_pair, export, layer_pair, runtime_pair

QUERY_LINES, DATA_LINES = 150, 400
# Only Direct3D 11 has pools. The layer cannot alias multisampled images, and Direct3D 12 forbids that rule's steps.
NO_DRIVER = ("pool.", "alias.msaa")


@pytest.mark.parametrize(
    "pair, case, most_lines",
    [
        (layer_pair("binds_ignored"), "map.placement.r32g32b32a32_uint.3d", DATA_LINES),
        (layer_pair("unbound_stays_resident"), "null.residency.r32g32b32a32_uint.2d.sampled", DATA_LINES),
        (layer_pair("unbind_loses_device"), "map.update.r32g32b32a32_uint.2d.mixed", DATA_LINES),
        (emulator_pair("total_counts_one_tail"), "count.total.bc1_unorm.2048x512.chain.k3", QUERY_LINES),
        (runtime_pair("mapping_jumps_queue"), "queue.wait.buffer.usual_queue.held_work", DATA_LINES),
    ],
    ids=lambda value: value.name if isinstance(value, Pair) else "",
)
def test_a_short_program_tells_the_fault_from_its_mending(tmp_path, pair, case, most_lines):
    program = export(pair.faulty, case, tmp_path)
    assert_tells_apart(program, pair)
    assert len(program.text.splitlines()) <= most_lines


def test_a_query_program_passes_on_every_legal_answer_and_fails_on_another_wrong_one(tmp_path):
    program = export(layer("shape_transposed"), "shape.2d.r16g16b16a16_snorm", tmp_path)
    heading = program.text[: program.text.index("#include")]
    for text in ("Rule shape.2d: ", "Source: ", "Driver: llvmpipe", "is 64x128, not 128x64", "g++ -std=c++20 bug.cpp"):
        assert text in heading
    assert len(program.text.splitlines()) <= QUERY_LINES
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
    assert program.run(fake_d3d12("reference")).exit_code == 0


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
        if pair.rule == rule and api not in found and (case := pair.failing_case()):
            found[api] = (pair, case)
    return list(found.values())


@pytest.mark.slow
@pytest.mark.parametrize("rule", sorted(rule for rule in rules_that_can_fail() if not rule.startswith(NO_DRIVER)))
def test_a_case_of_every_rule_is_exported(tmp_path, rule):
    failures = first_failures(rule)
    assert failures
    for pair, case in failures:
        assert_tells_apart(export(pair.faulty, case, tmp_path), pair)


def documented_cases():
    text = (ROOT / "docs/driver-defects.md").read_text(encoding="utf-8")
    return re.findall(r"tilecheck repro (\S+) --backend vulkan", text.split("\n## lavapipe")[1].split("\n## ")[0])


@pytest.mark.slow
@pytest.mark.parametrize("case", documented_cases())
def test_lavapipes_documented_defects_are_exported(tmp_path, case):
    if "25.0" not in lavapipe_baseline().name:
        pytest.skip("later versions have fewer of them")
    assert export(lavapipe(), case, tmp_path).run(lavapipe()).exit_code == 1
