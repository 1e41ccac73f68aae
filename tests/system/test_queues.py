"""The rules of queues and lifetimes, on each arrangement of queues that a driver may have."""

import pytest
from drivers import Driver, Run, fake_d3d12, layer
from helpers import problems

RULES = ["--filter", "queue.*", "--filter", "life.*", "--filter", "alias.barrier.*"]


def passed_pairs(run: Run) -> set[str]:
    ids = [case["id"] for case in run.with_status("pass")]
    return {each.rsplit(".", 1)[1] for each in ids if each.startswith("queue.cross.buffer.") and "_to_" in each}


@pytest.mark.parametrize(
    ("traits", "pairs"),
    [
        ("late_queues", {"main_to_main"}),
        ("sparse_queue,many_queues,late_queues", {f"mapping_to_{use}" for use in ("main", "second", "compute", "copy")}),
        ("many_queues", {f"{each}_to_{other}" for each in ("main", "second", "compute", "copy") for other in ("main", each)}
         | {"main_to_second", "main_to_compute", "main_to_copy"}),
    ],
)
def test_every_queue_that_a_device_has_is_used_validly(traits: str, pairs: set[str]) -> None:
    run = layer(f"tails,{traits}", validate=True).run(*RULES)
    assert problems(run) == []
    assert passed_pairs(run) == pairs


def test_a_queue_that_copies_only_whole_mips_skips_textures() -> None:
    run = layer("many_queues,coarse_copy_queue", validate=True).run("--filter", "queue.cross.*.main_to_copy")
    assert run.case("queue.cross.buffer.main_to_copy")["status"] == "pass"
    texture = run.case("queue.cross.r32g32b32a32_uint.2d.main_to_copy")
    assert (texture["status"], texture["message"]) == ("skip", "the queue cannot copy a single tile of an image")


def test_a_mapping_that_jumps_its_queue_is_named_by_the_data_that_was_read() -> None:
    case = fake_d3d12("reference", TILECHECK_FAKE_FAULT="mapping_jumps_queue").run(
        "--filter", "queue.wait.buffer.usual_queue.held_work"
    ).report["cases"][0]
    assert case["status"] == "fail"
    assert "in work that a mapping call had to wait for, 8 of 8 tiles are bad" in case["message"]


def test_validation_checks_synchronisation() -> None:
    """The case goes through an ordinary image, since validation tracks no access to a sparse one."""
    above = layer("barriers_dropped", validate=True)
    layers = ":".join(reversed(above.env["VK_INSTANCE_LAYERS"].split(":")))
    below = Driver(above.program, above.flags, {**above.env, "VK_INSTANCE_LAYERS": layers})
    case = below.run("--filter", "access.texture.r32g32b32a32_uint.2d.resource_copy_to_copy").report["cases"][0]
    assert case["status"] == "error"
    assert "SYNC-HAZARD" in case["message"]
