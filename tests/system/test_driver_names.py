"""The report names the driver that did the work."""

from drivers import FAKE_RUNTIME, fake_d3d12, lavapipe
from helpers import write_json

ONE_CASE = ("--filter", "shape.2d.r8_uint")
OVER_VULKAN = fake_d3d12("reference", TILECHECK_FAKE_OVER_VULKAN="1")


def test_a_runtime_over_vulkan_is_named_after_the_vulkan_driver():
    below = lavapipe().run(*ONE_CASE).report["device"]
    device = OVER_VULKAN.run(*ONE_CASE, "--device", "lavapipe").report["device"]
    assert (device["name"], device["driver"]) == (below["name"], f"vkd3d-proton over {below['driver']}")
    assert device["driver"] in OVER_VULKAN.call("devices").stdout


def test_another_runtime_is_named_after_its_library():
    device = fake_d3d12("reference").run(*ONE_CASE).report["device"]
    assert (device["name"], device["driver"]) == ("default adapter", FAKE_RUNTIME.name)


def test_the_adapters_own_name_still_selects_it_and_a_baseline_with_that_name_only_warns(tmp_path):
    device = {"backend": "d3d12", "name": "default adapter", "driver": FAKE_RUNTIME.name}
    baseline = write_json(tmp_path / "old.json", {"schema_version": 1, "device": device, "known": []})
    run = OVER_VULKAN.run(*ONE_CASE, "--device", "default adapter", "--baseline", baseline)
    assert run.exit_code == 0 and "the baseline is for the device 'default adapter'" in run.stderr
