"""Runs clang-tidy by a build folder's compile commands, and fails on any finding.

Most of clang-tidy's time goes to the headers, so it reads the files of a unity build together. A second pass reads
each alone, with the few checks that ignore included files. That also proves that each file compiles by itself.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The compiler's warnings are among them: it reports an unused constant only in the main file.
MAIN_FILE_CHECKS = [
    "clang-diagnostic-*",
    "misc-unused-alias-decls",
    "misc-unused-using-decls",
    "readability-redundant-preprocessor",
]


@dataclass
class Job:
    file: Path
    checks: list[str]  # Amend those of .clang-tidy.
    flags: list[str]
    folder: str
    size: int = 0

    def run(self) -> subprocess.CompletedProcess[str]:
        options = ["--quiet", f"--config-file={ROOT / '.clang-tidy'}", f"--checks={','.join(self.checks)}"]
        command = ["clang-tidy", *options, str(self.file), "--", *self.flags]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)


def jobs_of(build: Path, wanted: set[Path], more_flags: list[str]) -> Iterator[Job]:
    unseen = set(wanted)
    for entry in json.loads((build / "compile_commands.json").read_bytes()):
        file = Path(entry["file"])
        is_unity = file.parent.name == "Unity"
        names = re.findall(r'#include "(.*)"', file.read_text(encoding="utf-8")) if is_unity else [file]
        sources = unseen & {Path(name).resolve() for name in names}
        if not sources:
            continue
        unseen -= sources
        words = shlex.split(entry["command"])
        flags = words[1:words.index("-o")] + more_flags
        size = sum(source.stat().st_size for source in sources)
        yield Job(file, ["-bugprone-suspicious-include"] if is_unity else [], flags, entry["directory"], size)
        if is_unity:
            yield from (Job(source, ["-*", *MAIN_FILE_CHECKS], flags, entry["directory"]) for source in sorted(sources))
    if unseen:
        sys.exit(f"{build} compiles none of these: {', '.join(map(str, sorted(unseen)))}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flag", action="append", default=[], help="one more flag for the compiler")
    parser.add_argument("build", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()
    jobs = jobs_of(arguments.build, {file.resolve() for file in arguments.files}, arguments.flag)
    failed = False
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        # The largest first, so that no core is left to finish alone.
        for done in pool.map(Job.run, sorted(jobs, key=attrgetter("size"), reverse=True)):
            if done.returncode != 0:
                print(done.stdout + done.stderr, flush=True)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
