"""Data cases pass on the layouts of real drivers, and check there what their names say."""

import pytest
from drivers import emulator, faulty, layer
from helpers import problems

VULKAN_LAYOUTS = ["far-tails", "partial-edges", "one-block-tail", "thin-3d", "small-blocks", "aligned-mips"]
WIDE = "r32g32b32a32_uint"


@pytest.mark.parametrize("depth", ["quick", pytest.param("full", marks=pytest.mark.slow)])
@pytest.mark.parametrize("device", VULKAN_LAYOUTS)
def test_emulated_vulkan_layouts_conform(device, depth):
    run = emulator(device).run("--profile", "vulkan", "--depth", depth)
    assert problems(run) == []
    assert run.report["verdict"] == "conformant"
    passed = {case["rule"] for case in run.with_status("pass")}
    assert {"map.placement", "map.region", "map.limits", "null.write", "access.packed", "alias.moved"} <= passed


def test_arrays_with_summed_tails_move_data():
    run = emulator("summed").run("--depth", "quick", "--filter", "*array_mips*")
    assert problems(run) == []
    passed = {case["rule"] for case in run.with_status("pass")}
    assert {"map.placement", "map.packed", "map.persist", "order.tiles", "access.packed", "null.read"} <= passed


@pytest.mark.parametrize(("fault", "case"), [
    ("rebind_ignored", f"map.update.{WIDE}.2d.mixed"),
    ("first_memory_for_all", f"map.heaps.{WIDE}.2d"),
    ("x_and_y_swapped", f"null.residency.{WIDE}.2d.sampled"),
])
def test_cases_keep_several_pages_where_partial_tiles_are_packed(fault, case):
    assert layer("aligned_tails").run("--filter", case).case(case)["status"] == "pass"
    assert layer(f"aligned_tails,{fault}").run("--filter", case).case(case)["status"] == "fail"


def test_a_tail_of_one_tile_is_not_called_scattered():
    run = emulator("one-block-tail").run("--profile", "vulkan", "--depth", "quick", "--filter", "map.packed.*")
    assert {(case["status"], case["message"]) for case in run.report["cases"]} == {
        ("skip", "the tail is one tile, so it has no parts to map")
    }


def test_a_tail_is_made_longer_where_that_gives_it_several_tiles():
    case = f"map.packed.{WIDE}.3d_mips"
    assert faulty("tail_taken_from_first_tile").run("--filter", case).case(case)["status"] == "fail"


@pytest.mark.parametrize(("profile", "status"), [("vulkan", "pass"), ("direct3d", "fail")])
def test_an_overwritten_alias_is_reclaimed_where_zeros_are_not_promised(profile, status):
    run = faulty("foreign_read_loses_device").run("--profile", profile, "--depth", "quick", "--filter", "alias.zero.*")
    assert {case["status"] for case in run.report["cases"]} == {status}


@pytest.mark.parametrize(("traits", "status"), [("tails,padded_tails", "pass"), ("tails,tail_without_mips", "warn")])
def test_a_tail_without_mips_is_seen(traits, status):
    case = "count.idle_tail.d32_float_s8x24_uint"
    assert layer(traits).run("--filter", case).case(case)["status"] == status
