"""Shaders on Direct3D 12: each runs at the tiers that promise it, and a wrong driver below is caught."""

import os

import pytest
from drivers import TILECHECK, Driver, fake_d3d12, layer
from helpers import problems

EVERY_TIER = {"access.texture", "access.buffer", "buffer.load", "buffer.store", "buffer.input", "shader.atomic",
              "draw.color", "draw.depth", "copy.tiled"}
FROM_TIER_2 = {"null.filter", "shader.status", "shader.unmapped", "shader.components", "buffer.status",
               "buffer.unmapped"}


def only(*globs):
    return [word for glob in globs for word in ("--filter", glob)]


@pytest.mark.parametrize("tier, expected", [(1, EVERY_TIER), (2, EVERY_TIER | FROM_TIER_2)])
def test_each_shader_runs_at_the_tiers_that_promise_it(tier, expected):
    rules = only(*(f"{rule}.*" for rule in EVERY_TIER | FROM_TIER_2))
    run = fake_d3d12(f"reference-tier{tier}").run("--depth", "quick", "--validate", *rules)
    assert problems(run) == []
    assert {case["rule"] for case in run.with_status("pass")} == expected


def test_a_device_with_few_typed_loads_skips_only_those():
    driver = fake_d3d12("reference", TILECHECK_FAKE_FEW_UAV_LOADS="1")
    run = driver.run("--validate", *only("access.texture.r8_uint.2d.*storage*", "access.texture.r32_uint.2d.*storage*"))
    assert problems(run) == []
    (skipped,) = run.with_status("skip")
    assert skipped["id"] == "access.texture.r8_uint.2d.copy_to_storage"
    assert "unordered-access view" in skipped["message"]
    assert len(run.with_status("pass")) == 3


@pytest.mark.skipif("TILECHECK_D3D12_LIBRARY" not in os.environ, reason="TILECHECK_D3D12_LIBRARY names no runtime")
def test_a_wrong_residency_status_below_a_real_runtime_is_caught():
    def run(traits):
        driver = Driver(TILECHECK, ["--backend", "d3d12"], layer(traits).env)
        return driver.run(*only("null.residency.*.2d.*", "shader.status.sample_level.2d.*"))

    legal = run("strict,claims_level_clamp")
    assert (problems(legal), legal.exit_code) == ([], 0)
    wrong = run("strict,claims_level_clamp,unbound_stays_resident")
    assert {case["rule"] for case in wrong.new_failures()} == {"null.residency", "shader.status"}
