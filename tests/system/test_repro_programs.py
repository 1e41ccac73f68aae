"""What an exported program enables, what it says, and how it ends."""

import re

import pytest
from drivers import ROOT, TILECHECK, call, fake_d3d12, lavapipe, layer
from programs import assert_readable, emulator_pair, export, layer_pair, runtime_pair


def test_the_help_names_each_api():
    assert "vulkan, d3d12 or d3d11" in call(TILECHECK, "repro", "--help").stdout


@pytest.mark.parametrize("traits", ["shape_transposed", "shape_transposed,newer_extensions,many_queues"])
def test_a_query_program_enables_nothing_that_it_does_not_use(tmp_path, traits):
    text = export(layer(traits), "shape.2d.r16g16b16a16_snorm", tmp_path).text
    assert re.findall(r"extensions\.push_back.*|\w+ = VK_TRUE", text) == []
    assert text.count("queue_infos.push_back") == 1


def test_the_template_says_when_each_of_the_adapters_extensions_is_needed():
    """A program enables any that it does not name. The test drivers lack many that hardware has."""
    extensions = set(re.findall(r'"(VK_[A-Z]+_[a-z]\w+)"', (ROOT / "backends/vulkan/extras.cpp").read_text()))
    sections = re.findall(r"^//// feature (.*)", (ROOT / "suite/repro/templates/vulkan.txt").read_text(), re.MULTILINE)
    assert extensions and extensions - set(" ".join(sections).split()) == set()


def test_a_program_fails_however_the_driver_ends_its_process(tmp_path):
    program = export(runtime_pair("mapping_jumps_queue").faulty, "queue.wait.buffer.usual_queue.held_work", tmp_path)
    for trouble in ("crash", "bus_error", "exit"):
        run = program.run(fake_d3d12("reference", TILECHECK_FAKE_TROUBLE=f"{trouble}:UpdateTileMappings"))
        assert (run.exit_code, "FAIL: a crash" in run.stdout) == (1, True), trouble


@pytest.mark.parametrize(
    "pair, case, said",
    [
        (
            layer_pair("tails:tail_always_one_block"),
            "mip.tiles_min.r8_uint.64x32x384.chain",
            "the tail's size in bytes is 65536, but must be at least 112354",
        ),
        (layer_pair("shape_transposed"), "shape.2d.r16g16b16a16_snorm", "the tile is 64x128x1, not 128x64x1"),
        (
            emulator_pair("total_counts_one_tail"),
            "count.total.bc1_unorm.2048x512.chain.k3",
            "NumTilesForEntireResource is 31, not 33",
        ),
    ],
    ids=["tail", "shape", "total"],
)
def test_a_program_fails_with_the_numbers_needed_and_found(tmp_path, pair, case, said):
    assert export(pair.faulty, case, tmp_path).run(pair.faulty).stdout.splitlines()[-1] == f"FAIL: {said}"


@pytest.mark.parametrize(
    "driver, case",
    [
        (lavapipe(), "map.placement.p208.2d"),
        (layer("block_too_small"), "shape.bytes.bc1_unorm.1024x512"),
    ],
    ids=["tiling", "bytes"],
)
def test_a_program_has_no_condition_that_is_settled_already(tmp_path, driver, case):
    assert_readable(export(driver, case, tmp_path))


@pytest.mark.parametrize(
    "pair, case",
    [
        (emulator_pair("target_misses_later_tiles"), "access.texture.r32g32b32a32_uint.2d.target_to_copy"),
        (layer_pair("binds_ignored"), "map.placement.r32g32b32a32_uint.3d"),
    ],
    ids=["target", "placement"],
)
def test_the_opening_comment_tells_of_the_programs_own_data(tmp_path, pair, case):
    """Shrinking leaves out steps, and so changes the data of those that remain."""
    program = export(pair.faulty, case, tmp_path)
    comment = program.text.partition("#include")[0].replace("\n//   ", " ")
    said = re.search(r"FAIL: (byte \d+ of the mapped memory is 0x.., not 0x..)", program.run(pair.faulty).stdout)
    assert said[1] in comment
    assert (comment.count("// Seen"), "// Expected" in comment) == (1, False)
