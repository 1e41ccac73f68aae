"""A crash or a time-out says where the worker was."""

import pytest
from drivers import FAKE_RUNTIME, FAULTY, TILECHECK, call, fake_d3d12, faulty, layer
from helpers import assert_whole, listed

CULPRIT = "shape.2d.r8g8_snorm"


def functions_of(frames, program):
    offsets = [hex(frame["offset"]) for frame in frames if frame["module"] == program.name]
    return call("addr2line", "--functions", "--demangle", "--exe", program, *offsets).stdout


@pytest.mark.parametrize(
    "device, function, is_main_thread",
    [
        ("stores_to_null", "StoreToNull", True),
        ("stores_to_null_on_a_thread", "StoreToNull", False),
        ("overflows_its_stack", "Recurse", False),
    ],
)
def test_a_crash_has_its_call_and_a_stack_that_addr2line_can_read(device, function, is_main_thread):
    run = faulty(device).run("--filter", CULPRIT)
    assert_whole(run.report, "--filter", CULPRIT)
    case = run.case(CULPRIT)
    assert case["message"] == "the worker ended with signal 11 (SIGSEGV) in vkCreateImage"
    assert case["site"]["call"] == "vkCreateImage"
    stack = case["site"]["stack"]
    assert function in functions_of(stack[:1], FAULTY)
    assert ("ServeCases" in functions_of(stack, FAULTY)) == is_main_thread
    assert f"#0 {FAULTY.name}+{stack[0]['offset']:#x}" in run.stdout


def test_an_abort_keeps_its_signal_and_names_exported_functions():
    case = faulty("aborts").run("--filter", CULPRIT).case(CULPRIT)
    assert "SIGABRT" in case["message"]
    assert ("libc.so.6", "abort") in [(frame["module"], frame.get("symbol")) for frame in case["site"]["stack"]]


def test_a_call_that_has_returned_is_not_blamed():
    case = faulty("stores_to_null_after_a_call").run("--filter", CULPRIT).case(CULPRIT)
    assert case["site"]["stack"] and "call" not in case["site"]


@pytest.mark.parametrize("method", ["D3D12CreateDevice", "CreateReservedResource", "GetResourceTiling"])
def test_a_crash_in_direct3d_names_the_method(method):
    driver = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE=f"crash:{method}")
    site = driver.run("--filter", CULPRIT).case(CULPRIT)["site"]
    assert site["call"].removeprefix("ID3D12Device::") == method
    assert {FAKE_RUNTIME.name, TILECHECK.name} <= {frame["module"] for frame in site["stack"]}


@pytest.mark.parametrize("method", ["CreateHeap", "UpdateTileMappings", "CopyTiles"])
def test_a_crash_in_a_data_case_names_the_method(method):
    case_id = listed("--depth", "quick", "--filter", "copy.linear.*")[0]
    run = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE=f"crash:{method}").run("--filter", case_id)
    assert run.case(case_id)["site"]["call"].endswith(f"::{method}")


def test_a_timeout_names_the_call_that_did_not_return():
    driver = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE="hang:GetResourceTiling")
    case = driver.run("--filter", CULPRIT, "--timeout", 2).case(CULPRIT)
    assert case["status"] == "timeout"
    assert case["message"] == "no answer after 2 s: ID3D12Device::GetResourceTiling did not return"
    assert FAKE_RUNTIME.name in {frame["module"] for frame in case["site"]["stack"]}


def test_a_crash_in_vulkan_names_the_function():
    site = layer("aborts_on_binding").run("--filter", "map.buffer.1").case("map.buffer.1")["site"]
    assert site["call"] == "vkQueueBindSparse"
    assert "libtilecheck_layer.so" in {frame["module"] for frame in site["stack"]}


def test_a_site_survives_a_merge_and_reaches_junit(tmp_path):
    run = faulty("stores_to_null").run("--filter", CULPRIT, report=tmp_path / "r.json")
    call(TILECHECK, "merge", tmp_path / "r.json", "-o", tmp_path / "m.json", "--junit", tmp_path / "j.xml")
    offset = run.case(CULPRIT)["site"]["stack"][0]["offset"]
    assert f'"offset":{offset}' in (tmp_path / "m.json").read_text()
    assert f"+{offset:#x}" in (tmp_path / "j.xml").read_text()
