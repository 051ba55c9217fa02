#!/usr/bin/env python3
"""Breaks each premise and rule of tests/mutations.txt, one at a time, and reports the breaks that no test notices.

A copy of the sources gets every break at once, each behind a switch that reads the environment. So one build serves
for all of them.
"""
import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "build-mutate"
SECONDS_FOR_A_TEST = 60
SWITCH = """#include <cstdlib>
inline bool is_broken(int number) {
  static const char* const chosen = std::getenv("MEPCHECK_BREAK");
  static const int broken = chosen == nullptr ? -1 : std::atoi(chosen);
  return number == broken;
}
"""


@dataclass
class Break:
    number: int
    file: str
    tests: list[str]
    name: str
    span: tuple[int, int]
    replacement: str
    harmless: str  # why no test can notice it, if that is so


def locate(text: str, marked: str) -> tuple[int, int]:
    """The place of the part between « and », whatever the line breaks are."""
    before, part, after = (r"\s*".join(map(re.escape, piece.split())) for piece in re.split("[«»]", marked))
    places = [match.span(1) for match in re.finditer(rf"{before}\s*({part})\s*{after}", text)]
    if len(places) != 1:
        sys.exit(f"tests/mutations.txt: {len(places)} places match: {marked}")
    return places[0]


def read_breaks() -> list[Break]:
    breaks: list[Break] = []
    file = ""
    tests: list[str] = []
    for paragraph in re.sub(r"(?m)^#.*\n", "", (ROOT / "tests/mutations.txt").read_text()).split("\n\n"):
        head, *rest = [line.strip() for line in paragraph.strip().splitlines()] or [""]
        if head.startswith("file "):
            file = head.removeprefix("file ")
            tests = " ".join(rest).split() or tests
        elif head:
            span = locate((ROOT / file).read_text(), rest[0])
            breaks.append(Break(len(breaks), file, tests, head, span, rest[1], " ".join(rest[2:])))
    return breaks


def switched(original: str, one: Break) -> str:
    if one.replacement == "drop":
        return f"if (!is_broken({one.number})) {original}"
    typed = re.fullmatch(r"as (\S+): (.*)", one.replacement)
    kind, replacement = typed.groups() if typed else ("", one.replacement)
    return f"(is_broken({one.number}) ? {kind}({replacement.replace('$', original)}) : {kind}({original}))"


def with_switches(text: str, breaks: list[Break]) -> str:
    end = len(text)
    for start, stop in sorted({one.span for one in breaks}, reverse=True):
        if stop > end:
            sys.exit(f"tests/mutations.txt: two breaks overlap at {text[start:stop]}")
        part = text[start:stop]
        for one in breaks:
            if one.span == (start, stop):
                part = switched(part, one)
        text = text[:start] + part + text[stop:]
        end = start
    return text


def build(breaks: list[Break], jobs: int) -> None:
    source = WORK / "source"
    listed = subprocess.check_output(["git", "ls-files", "--cached", "--others", "--exclude-standard"], cwd=ROOT)
    for name in listed.decode().splitlines():
        own = [one for one in breaks if one.file == name]
        content = with_switches((ROOT / name).read_text(), own).encode() if own else (ROOT / name).read_bytes()
        copy = source / name
        if not copy.exists() or copy.read_bytes() != content:  # or all would be built again
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
            shutil.copymode(ROOT / name, copy)
    if not (WORK / "switch.hpp").exists():
        (WORK / "switch.hpp").write_text(SWITCH)
    flags = f"-DCMAKE_CXX_FLAGS_RELEASE=-O1 -w -include {WORK}/switch.hpp"
    for command in (["-S", str(source), "-B", str(WORK), "-DMEPCHECK_TESTS=ON", flags],
                    ["--build", str(WORK), "-j", str(jobs), "-t", "core_tests", "engines_tests", "mepcheck"]):
        subprocess.run(["cmake", *command], check=True, stdout=subprocess.DEVNULL)


def outcome(test: str, number: int) -> str:
    """`test` is PROGRAM:FILTER. Returns "passes", "fails" or "hangs"."""
    program, pattern = test.split(":")
    if program == "product":
        command = [sys.executable, "-B", "-m", "unittest", "--failfast", pattern]
    else:
        command = [str(WORK / f"tests/{program}_tests"), f"--gtest_filter={pattern}", "--gtest_fail_fast"]
    environment = {**os.environ, "MEPCHECK_BREAK": str(number), "MEPCHECK_BUILD": str(WORK),
                   "RC_PARAMS": "seed=1 max_success=60 noshrink=1"}
    # The limit is on processor time, so that a busy machine does not make a test seem to hang.
    done = subprocess.run(["prlimit", f"--cpu={SECONDS_FOR_A_TEST}:unlimited", "--core=0", *command], env=environment,
                          cwd=WORK / "source/tests/product", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode == -signal.SIGXCPU or (done.returncode != 0 and b"time ran out" in done.stdout):
        return "hangs"
    if re.search(rb"Ran 0 tests|Running 0 tests", done.stdout):
        sys.exit(f"tests/mutations.txt: no test matches {test}")
    return "passes" if done.returncode == 0 else "fails"


def is_noticed(one: Break) -> bool:
    for test in one.tests:
        result = outcome(test, one.number)
        if result != "passes":
            print(f"caught    {one.number:3} {one.file}: {one.name} ({test} {result})", flush=True)
            return True
    print(f"{'harmless' if one.harmless else 'SURVIVED'}  {one.number:3} {one.file}: {one.name}", flush=True)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, help="only these breaks")
    parser.add_argument("--list", action="store_true", help="only check that each break still finds its place")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    arguments = parser.parse_args()
    breaks = read_breaks()
    chosen = [one for one in breaks if not arguments.numbers or one.number in arguments.numbers]
    if arguments.list:
        print("\n".join(f"{one.number:3} {one.file}: {one.name}" for one in chosen))
        return 0
    build(breaks, arguments.jobs)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        # A test that fails anyway would seem to catch everything.
        tests = sorted({test for one in chosen for test in one.tests})
        for test, result in zip(tests, pool.map(lambda test: outcome(test, -1), tests)):
            if result != "passes":
                sys.exit(f"{test} {result} with nothing broken")
        missed = [one for one, noticed in zip(chosen, pool.map(is_noticed, chosen)) if not noticed]
    survivors = [one for one in missed if not one.harmless]
    print(f"{len(chosen)} breaks: {len(chosen) - len(missed)} caught, {len(missed) - len(survivors)} harmless, "
          f"{len(survivors)} survived")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
