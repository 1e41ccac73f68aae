"""Writes docs/rules.md from the expectations. With --check, fails if the page is out of date."""

import json
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/rules.md"

INTRODUCTION = """# Rules

`scripts/write_rules.py` generates this page from `expectations/data/`; edit those files, not this one.

A rule has a level in each profile: a mismatch is a `fail` or a `warn`, or the rule is `off` and its cases skip.
A call that the driver fails, a crash and a hang are failures at any level.

- `direct3d` is the tiled-resource contract of Direct3D. Where Direct3D 12 is silent, the Direct3D 11.3
  specification fills the gap: both expose the same tiers.
- `vulkan` is what Vulkan promises. What only Direct3D promises still runs where it can, as a `warn`.

These rules are readings rather than quotations:

- `alias.identical` on Direct3D 12, `alias.moved` on Vulkan, and `mip.tiles_min`.
- `map.persist`. Vulkan's text promises it only with the aliased flag. The Khronos suite demands it without that flag,
  of images that are only copied and cleared, and it binds no metadata there.
- `map.packed` and `map.region` on Vulkan, where they bind part of a tail (erratum E24).
"""


def load(name: str) -> Any:
    return json.loads((ROOT / f"expectations/data/{name}.json").read_bytes())


def section(title: str, head: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in [head, ["---"] * len(head), *rows]]
    return f"\n## {title}\n\n" + "\n".join(lines) + "\n"


def size(shape: list[int]) -> str:
    return "x".join(str(extent) for extent in (shape[:2] if shape[2] == 1 else shape))


def rule_tables(rules: list[Any]) -> str:
    checked = [rule for rule in rules if rule["binds"] == "driver"]
    text = ""
    for family in dict.fromkeys(rule["id"].split(".")[0] for rule in checked):
        rows = [
            [f"`{rule['id']}`", rule["level"]["direct3d"], rule["level"]["vulkan"], rule["statement"], rule["source"]]
            for rule in checked
            if rule["id"].startswith(f"{family}.")
        ]
        text += section(family, ["Rule", "direct3d", "vulkan", "Statement", "Source"], rows)
    kinds = {"suite": "the suite", "scope": "other rules"}
    others = [[f"`{r['id']}`", kinds[r["binds"]], r["statement"], r["source"]] for r in rules if r not in checked]
    return text + section("Rules without cases", ["Rule", "Binds", "Statement", "Source"], others)


def shape_table(shapes: Any) -> str:
    rows = []
    for row in shapes["classes"]:
        width, height, _ = row["2d"]
        msaa = [size([width // each["divisor"][0], height // each["divisor"][1], 1]) for each in shapes["msaa"]]
        msaa = msaa if row["block"] == [1, 1] else [""] * len(msaa)
        rows.append([row["name"], size(row["2d"]), size(row["3d"]), *msaa])
    head = ["Size class", "2D", "3D", *(f"{each['samples']}x" for each in shapes["msaa"])]
    return section("Standard shapes, in texels", head, rows)


def example_table(mips: Any) -> str:
    criteria = [criterion["rule"] for criterion in mips["criteria"]]
    rows = [
        [
            f"{each['format']} {size(each['size'])}, {each['mips']} mips, {each['slices']} slices",
            *("{} to {}".format(*each["packed_mips"][rule]) for rule in criteria),
            str(each["least_packed_tiles"]),
        ]
        for each in mips["examples"]
    ]
    head = ["Texture", *(f"`{rule.split('.')[1]}`" for rule in criteria), "Least tiles for the mips under a tile"]
    return section("Legal counts of packed mips: examples", head, rows)


def page() -> str:
    rules = load("rules")
    errata = [[e["id"], ", ".join(f"`{r}`" for r in e["rules"]), e["problem"], e["reading"]] for e in rules["errata"]]
    return (
        INTRODUCTION
        + section("Sources", ["Key", "Document"], [[each["key"], each["title"]] for each in rules["sources"]])
        + rule_tables(rules["rules"])
        + shape_table(load("shapes"))
        + example_table(load("mips"))
        + section("Where the sources conflict", ["Erratum", "Rules", "Problem", "Reading"], errata)
    )


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        PAGE.write_text(page(), encoding="utf-8")
    elif PAGE.read_text(encoding="utf-8") != page():
        sys.exit("docs/rules.md is out of date: run python3 scripts/write_rules.py")
