"""scripts/run refuses a bad --gpu before it installs or builds anything. .ci/run tries good ones."""

import pytest
from drivers import ROOT, call


@pytest.mark.parametrize(
    "words, cause",
    [
        ("--gpu", "the value is missing"),
        ("--gpu=", "the value is missing"),
        ("--gpu --depth quick", "the value is missing"),
        ("--depth quick --gpu navi99", "unknown model 'navi99'"),
        ("--gpu=*", "unknown model '*'"),
    ],
)
def test_a_bad_model_gets_the_list(words, cause):
    run = call(ROOT / "scripts/run", *words.split())
    assert (run.exit_code, run.stdout) == (2, "")
    assert cause in run.stderr and "navi21 navi31 polaris10" in run.stderr
