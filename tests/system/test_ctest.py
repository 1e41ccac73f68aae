"""The CTest project that the manual gives."""

import re
from xml.etree import ElementTree

from drivers import FAULTY, ROOT, call
from helpers import filters, listed

GLOBS = ["shape.2d.r8g8_s*", "shape.2d.r8g8b8_unorm"]


def test_ctest_runs_each_case_and_tells_passes_from_skips_and_crashes(tmp_path):
    [project] = re.findall(r"```cmake\n(.*?)```", (ROOT / "docs/command-line.md").read_text(), re.DOTALL)
    (tmp_path / "CMakeLists.txt").write_text(project.replace("dim.*", ":".join(GLOBS)))
    configured = call("cmake", "-G", "Ninja", "-S", tmp_path, "-B", tmp_path / "build", f"-DTILECHECK={FAULTY}")
    assert configured.exit_code == 0, configured.stderr

    env = {"TILECHECK_BACKEND": "faulty", "TILECHECK_DEVICE": "crashes"}
    run = call("ctest", "--test-dir", tmp_path / "build", "--output-junit", tmp_path / "out.xml", env=env)
    status = {case.get("name"): case.get("status") for case in ElementTree.parse(tmp_path / "out.xml").iter("testcase")}
    assert run.exit_code != 0
    assert sorted(status) == listed(*filters(*GLOBS))
    assert status["shape.2d.r8g8_sint"] == "run"
    assert status["shape.2d.r8g8_snorm"] == "fail"
    assert status["shape.2d.r8g8b8_unorm"] == "notrun"
