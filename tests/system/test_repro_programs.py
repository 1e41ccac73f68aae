"""What an exported program enables, what it says, and how it ends."""

from drivers import TILECHECK, call


def test_the_help_names_each_api():
    assert "vulkan, d3d12 or d3d11" in call(TILECHECK, "repro", "--help").stdout
