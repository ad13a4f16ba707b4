#!/usr/bin/env python3
"""Runs clang-tidy on the given files, on every core, and fails on any finding.

Most of clang-tidy's time goes into the standard headers, so files of one folder are read as one
translation unit. A batch that fails for any reason is checked again file by file, and only that
result counts.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LARGEST_BATCH = 12
UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
# clang-format leaves only declarations in the first column.
DECLARED_NAME = re.compile(r"^(?=\w).*?(\w+)(?: final)? ?(?:[({=;]|: )", re.MULTILINE)


@dataclass
class Batch:
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)

    def accepts(self, file: Path, names: set[str]) -> bool:
        has_room = len(self.files) < LARGEST_BATCH
        return has_room and self.files[0].parent == file.parent and self.names.isdisjoint(names)


def private_names(file: Path) -> set[str]:
    """What the file declares for itself, and another file may declare too."""
    text = file.read_text(encoding="utf-8")
    names = set(DECLARED_NAME.findall("\n".join(UNNAMED_NAMESPACE.findall(text))))
    return names | set(re.findall(r"\b(main|LLVMFuzzerTestOneInput)\(", text))


def batches_of(files: list[Path]) -> list[list[Path]]:
    batches: list[Batch] = []
    for file in files:
        names = private_names(file)
        batch = next((batch for batch in batches if batch.accepts(file, names)), Batch())
        if not batch.files:
            batches.append(batch)
        batch.files.append(file)
        batch.names |= names
    return sorted((batch.files for batch in batches), key=len, reverse=True)


def run_tidy(files: list[Path]) -> subprocess.CompletedProcess[str]:
    # A file outside the build, such as a fuzzer, borrows a neighbour's flags and needs the root.
    flags = [f"-I{ROOT}", *(f"-include{other.resolve()}" for other in files[1:])]
    command = ["clang-tidy", "-p", str(ROOT / "build"), "--quiet", "--header-filter=.*"]
    if len(files) > 1:
        command.append("--checks=-bugprone-suspicious-include")
    command += [f"--extra-arg={flag}" for flag in flags]
    return subprocess.run([*command, files[0]], capture_output=True, text=True, check=False)


def main() -> int:
    batches = batches_of([Path(name) for name in sys.argv[1:]])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        runs = list(zip(batches, pool.map(run_tidy, batches)))
        doubtful = [[file] for files, run in runs if run.returncode and files[1:] for file in files]
        print(f"{len(sys.argv) - 1} files in {len(batches)} batches, {len(doubtful)} again alone")
        runs += zip(doubtful, pool.map(run_tidy, doubtful))
    failures = [run for files, run in runs if run.returncode and len(files) == 1]
    for run in failures:
        print(run.stdout or run.stderr, end="")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
