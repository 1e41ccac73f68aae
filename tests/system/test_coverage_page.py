"""docs/coverage.md names every rule, and no rule that does not exist."""

import json
import re

from drivers import ROOT

RULES = {rule["id"] for rule in json.loads((ROOT / "expectations/data/rules.json").read_bytes())["rules"]}


def rules_named(text):
    return set(re.findall(r"`(\w+\.\w+)`", text))


def parts_of_page():
    specifications, khronos = (ROOT / "docs/coverage.md").read_text(encoding="utf-8").split("\n## dEQP-VK")
    # The first column has the Khronos suite's groups, whose names look like rules.
    return specifications, re.sub(r"^\|[^|]*", "", khronos, flags=re.MULTILINE)


def test_every_rule_that_the_page_names_exists():
    assert rules_named("".join(parts_of_page())) - RULES == set()


def test_every_rule_stands_beside_a_statement_of_a_specification():
    assert RULES - rules_named(parts_of_page()[0]) == set()
