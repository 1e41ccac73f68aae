"""Prints the case ids of a released tilecheck as a file for reports/editions/."""

import argparse
import json
import subprocess
import textwrap
from collections import defaultdict
from functools import reduce
from itertools import permutations

Block = tuple[tuple[str, ...], ...]


def join_along(blocks: list[Block], axis: int) -> list[Block]:
    joined: dict[Block, list[str]] = defaultdict(list)
    for block in blocks:
        joined[block[:axis] + block[axis + 1:]].extend(block[axis])
    return [others[:axis] + (tuple(sorted(values)),) + others[axis:] for others, values in joined.items()]


def patterns(ids: set[str]) -> list[str]:
    blocks: list[Block] = []
    for case in sorted(ids):
        family, rule, first, *rest = case.split(".")
        blocks.append(((f"{family}.{rule}",), (first,), ("".join(f".{part}" for part in rest),)))
    folded = (reduce(join_along, axes, blocks) for axes in permutations(range(3)))
    return min(map(as_patterns, folded), key=lambda each: sum(map(len, each)))


def as_patterns(blocks: list[Block]) -> list[str]:
    groups = ([axis[0] if len(axis) == 1 else "{" + ",".join(axis) + "}" for axis in block] for block in blocks)
    return [f"{rules}.{firsts}{rests}" for rules, firsts, rests in groups]


def as_json(pattern: str) -> str:
    parts = [json.dumps(line.replace(" ", "")) for line in textwrap.wrap(pattern.replace(",", ", "), 120)]
    return parts[0] if len(parts) == 1 else "[" + ",\n     ".join(parts) + "]"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the release's tilecheck")
    program = parser.parse_args().program
    sections = ['  "hollow": []', '  "too_strict": []']
    seen: set[str] = set()
    for depth in ("quick", "default", "full"):
        ids = set(subprocess.check_output([program, "list", "--depth", depth], text=True).split())
        sections.append(f'  "{depth}": [\n    ' + ",\n    ".join(map(as_json, patterns(ids - seen))) + "]")
        seen = ids
    print("{\n" + ",\n".join(sections) + "\n}")


if __name__ == "__main__":
    main()
