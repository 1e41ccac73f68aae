"""A driver fails for what its specification promises, and for nothing else."""

import pytest
from drivers import ROOT, fake_d3d12, faulty, layer
from helpers import filters, problems
from programs import assert_readable, assert_tells_apart, emulator_pair, export, runtime_pair

ATTACHMENTS = filters(*(f"option.data.r32g32b32a32_uint.{option}" for option in ("every_usage", "input_attachment")))
SIZES = (8, 16, 32, 64, 128)


def statuses(run):
    return {case["status"] for case in run.report["cases"]}


def failed(run):
    return {case["id"] for case in run.new_failures()}


def test_an_attachment_that_comes_back_to_other_data_only_warns():
    driver = layer("rebind_ignored")
    assert statuses(driver.run(*ATTACHMENTS)) == {"warn"}
    assert statuses(driver.run("--filter", "option.data.r32g32b32a32_uint.mutable")) == {"fail"}


def test_an_attachment_still_fails_for_data_in_the_wrong_memory():
    assert statuses(layer("memory_offset_ignored").run(*ATTACHMENTS)) == {"fail"}


@pytest.mark.parametrize(
    "case", ["map.persist.r32g32b32a32_uint.2d", "map.placement.r32g32b32a32_uint.2d", "shape.extent.r32g32_uint.2d"]
)
def test_an_image_with_metadata_that_comes_back_to_other_data_only_warns(case):
    assert statuses(layer("metadata").run("--filter", case)) == {"pass"}
    assert statuses(layer("metadata,rebind_ignored").run("--filter", case)) == {"warn"}
    assert statuses(layer("rebind_ignored").run("--filter", case)) == {"fail"}


def test_a_tail_on_solid_tiles_fails_only_direct3d_11():
    cases = ("--depth", "quick", "--filter", "alias.solid_tail.*")
    assert statuses(faulty("tails_have_own_encoding").run(*cases)) == {"fail"}
    assert statuses(fake_d3d12("faulty:tails_have_own_encoding").run(*cases)) == {"warn"}


def test_a_native_runtime_without_handles_skips_sharing():
    cases = ("--depth", "quick", "--filter", "life.shared.*.nt_handle.*")
    assert statuses(fake_d3d12("reference").run(*cases)) == {"pass"}
    assert statuses(fake_d3d12("reference", TILECHECK_FAKE_NO_HANDLES="1").run(*cases)) == {"skip"}
    assert statuses(fake_d3d12("reference", TILECHECK_FAKE_TROUBLE="remove:CreateSharedHandle").run(*cases)) == {"fail"}


def test_unmapped_arguments_that_lose_the_device_fail_only_their_own_cases():
    run = runtime_pair("unmapped_arguments_remove_device").faulty.run("--filter", "buffer.input.*_arguments*")
    assert failed(run) == {case["id"] for case in run.report["cases"] if case["id"].endswith(".unmapped")}
    assert run.case("buffer.input.draw_arguments")["status"] == "pass"


def test_indices_and_arguments_come_from_unmapped_tiles_only_on_a_strict_device():
    cases = ("--depth", "full", "--filter", "buffer.input.*.unmapped")
    assert statuses(layer("strict").run(*cases)) == {"pass"}
    assert statuses(layer("").run(*cases)) == {"skip"}


def test_no_barrier_activates_a_target_that_is_then_used_without_a_clear():
    run = fake_d3d12("reference").run("--depth", "full", "--validate", "--filter", "alias.barrier.*.column.*")
    assert problems(run) == []
    assert statuses(run) == {"pass"}


@pytest.mark.parametrize("copy", [(), ("--expectations", ROOT / "tests/release/1/expectations")], ids=["own", "old"])
@pytest.mark.parametrize(
    "fault, kind", [("no_tiled_formats", "2d"), ("one_odd_tiled_format", "2d"), ("no_tiled_3d_formats", "3d")]
)
def test_a_tier_without_its_formats_is_not_conformant(fault, kind, copy):
    run = faulty(fault).run("--depth", "quick", "--filter", "fmt.*", *copy)
    sizes = [bits for bits in SIZES if (fault, bits) != ("one_odd_tiled_format", 16)]
    assert {case for case in failed(run) if case.startswith("fmt.tier.")} == {f"fmt.tier.{kind}.{n}bit" for n in sizes}
    assert (run.exit_code, run.report["verdict"]) == (1, "nonconformant")


@pytest.mark.parametrize("tier, count", [(1, 5), (2, 5), (3, 10), (4, 10)])
def test_each_tier_is_asked_only_for_its_own_kinds_of_texture(tier, count):
    run = fake_d3d12(f"reference-tier{tier}").run("--depth", "quick", "--filter", "fmt.tier.*")
    assert (problems(run), len(run.with_status("pass"))) == ([], count)


@pytest.mark.parametrize(
    "pair, case",
    [
        (emulator_pair("no_tiled_formats"), "fmt.tier.2d.32bit"),
        (runtime_pair("unmapped_arguments_remove_device"), "buffer.input.dispatch_arguments.tiled.unmapped"),
    ],
    ids=["formats", "arguments"],
)
def test_their_failures_are_exported(tmp_path, pair, case):
    program = export(pair.faulty, case, tmp_path)
    assert_tells_apart(program, pair)
    assert_readable(program)
