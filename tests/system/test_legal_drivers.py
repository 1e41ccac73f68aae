"""No legal driver fails, and lavapipe fails exactly as its baseline says."""

import os

import pytest
from drivers import (
    BASELINES, LEGAL_LAYERS, TILECHECK, Driver, emulator, fake_d3d12, lavapipe, lavapipe_baseline, layer,
    layer_baseline,
)
from helpers import filters, problems

VENDORS = ["reference", "unpacked", "greedy", "padded", "positional"]


@pytest.mark.parametrize("tier", [1, 2, 3, 4])
@pytest.mark.parametrize("vendor", VENDORS)
def test_every_emulated_vendor_conforms(vendor, tier):
    run = emulator(f"{vendor}-tier{tier}").run()
    assert problems(run) == []
    assert (run.exit_code, run.report["verdict"]) == (0, "conformant")
    assert {case["rule"] for case in run.with_status("warn")} == ({"alias.moved"} if vendor == "positional" else set())


def test_every_rule_passes_somewhere():
    runs = [emulator(device).run("--depth", "quick") for device in ("greedy", "greedy-tier1", "pools")]
    for traits in ("tails", "aligned_tails", "tails,may_align_tails"):
        runs.append(layer(traits).run("--depth", "quick", "--filter", "mip.*", "--filter", "alias.*",
                                      "--filter", "shape.flag.*", "--filter", "fmt.aspects.*",
                                      "--filter", "count.idle_tail.*"))
    runs.append(emulator("far-tails").run("--depth", "quick", "--profile", "vulkan", "--filter", "alias.*"))
    runs.append(layer("tails,metadata,three_memory_types").run("--depth", "quick", *filters(
        "bind.*", "option.*", "buffer.output.*", "query.*", "mip.vk_metadata_tail.*")))
    runs.append(layer("strict").run("--depth", "quick", "--filter", "shader.volatile.raw.*"))
    runs.append(layer("msaa").run("--depth", "quick", "--filter", "shader.store.*"))
    runs.append(layer("many_queues").run("--depth", "quick", "--filter", "queue.owner.*"))
    runs.append(layer("replay").run("--depth", "quick", "--filter", "bind.replay.*"))
    runs.append(layer("planes").run("--depth", "quick", *filters("fmt.planes.*", "alias.planes.*")))
    passed = {case["rule"] for run in runs for case in run.with_status("pass")}
    assert passed == {rule["id"] for rule in runs[0].report["rules"]}


def test_tails_summed_over_slices_are_a_warning():
    run = emulator("summed").run()
    assert problems(run) == []
    warned = {case["rule"] for case in run.with_status("warn")}
    assert warned == {"count.total", "order.start", "query.packed_info", "mip.per_slice"}


@pytest.mark.parametrize("heap_tier", ["1", "2"])
@pytest.mark.parametrize("device", ["reference-tier1", "padded-tier2", "greedy-tier3", "positional-tier4"])
def test_the_direct3d_adapter_makes_only_valid_calls(device, heap_tier):
    run = fake_d3d12(device, TILECHECK_FAKE_HEAP_TIER=heap_tier).run("--validate")
    assert problems(run) == []
    assert run.report["verdict"] == "conformant"
    passed = {case["rule"] for case in run.with_status("pass")}
    assert {"copy.packed", "map.copy", "copy.linear", "query.partial", "access.msaa", "access.buffer"} <= passed
    assert ("map.packed" in passed) == (device != "reference-tier1")  # Its tails are one tile.


@pytest.mark.skipif("TILECHECK_D3D12_LIBRARY" not in os.environ, reason="TILECHECK_D3D12_LIBRARY names no runtime")
def test_a_real_direct3d_runtime_matches_its_baseline():
    baseline = BASELINES / f"vkd3d-proton-2.14-on-{lavapipe_baseline().name}"
    run = Driver(TILECHECK, ["--backend", "d3d12"]).run("--baseline", baseline)
    assert run.exit_code == 0, run.stdout


def test_lavapipe_matches_its_baseline_with_no_validation_error():
    run = lavapipe().run("--validate", "--baseline", lavapipe_baseline())
    assert run.exit_code == 0, run.stdout
    assert not any("validation:" in case.get("message", "") for case in run.report["cases"])
    assert run.report["verdict"] == "nonconformant"
    total = run.case("count.total.r32g32b32_float.256x256")
    assert (total["status"], total["expected"], total["actual"]) == ("fail", {"min": 16}, 12)
    shape = run.case("shape.2d.bc1_unorm")
    is_old = "25.0" in lavapipe_baseline().name
    assert (shape["expected"], shape["actual"]) == ([512, 256, 1], [128, 64, 1] if is_old else [512, 256, 1])
    assert run.case("access.buffer.copy_to_whole_typed")["status"] == ("fail" if is_old else "pass")


def test_lavapipe_is_tier_1_in_the_direct3d_profile():
    run = lavapipe().run("--profile", "direct3d", "--filter", "shape.buffer.1", "--filter", "fmt.excluded.*")
    assert run.report["device"]["capabilities"]["tier"] == 1
    assert run.case("shape.buffer.1")["status"] == "pass"  # Its blocks of 4096 bytes divide a tile.
    assert run.exit_code == 0


@pytest.mark.parametrize("depth", ["quick", pytest.param("default", marks=pytest.mark.slow)])
@pytest.mark.parametrize("traits", LEGAL_LAYERS)
def test_legal_vulkan_drivers_fail_no_more_than_lavapipe(traits, depth):
    run = layer(traits, validate=True).run("--depth", depth, "--baseline", layer_baseline())
    # A custom tile is two of lavapipe's side by side, which is more than lavapipe can draw to. It also makes a
    # cube's face two tiles high, and lavapipe looks only at the first row of a cube array.
    spared = {"column", "cube_array"} if "custom_shapes" in traits else set()
    assert [each for each in problems(run) if spared.isdisjoint(each[0].split("."))] == []
    passed = {case["rule"] for case in run.with_status("pass")}
    assert "access.packed" in passed
    assert ("map.packed" in passed) == ("one_block_tails" not in traits)


@pytest.mark.slow
def test_lavapipe_matches_its_baseline_at_the_full_depth():
    run = lavapipe().call("run", "--depth", "full", "--baseline", lavapipe_baseline())
    assert (run.exit_code, run.complaints) == (0, ""), run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("vendor", VENDORS)
def test_emulated_vendors_conform_at_the_full_depth_with_another_seed(vendor):
    run = emulator(vendor).call("run", "--depth", "full", "--seed", 7)
    assert run.exit_code == 0, run.stdout
