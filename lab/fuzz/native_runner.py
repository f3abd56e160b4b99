"""Builds the harnesses in native/ with libFuzzer, ASan and UBSan, and runs one."""

import re
import subprocess
import sys
from pathlib import Path
from random import Random
from shutil import which

_HARNESSES = Path(__file__).with_name("native")
_KERNEL = Path(__file__).parents[2] / "native"
_CLANG = [
    "clang",
    "-std=c11",
    "-O0",  # Optimising the sanitised vector loops takes longer than a run.
    "-gline-tables-only",
    "-fsanitize=fuzzer,address,undefined",
    "-fno-sanitize-recover=all",
    "-fno-sanitize-coverage=trace-cmp",  # It takes most of the time in numeric loops.
    f"-I{_KERNEL / 'include'}",
]
TARGETS = {f"c-{path.stem}": path for path in sorted(_HARNESSES.glob("*.c"))}


def fuzz(name: str, folder: Path, seconds: int) -> bool:
    # These functions take numbers, not a syntax, so noise makes good seeds.
    for number in range(24):
        (folder / "corpus" / f"seed-{number}").write_bytes(Random(number).randbytes(20 + 4 * number**2))
    options = [
        f"-max_total_time={seconds}",
        "-timeout=60",
        "-print_final_stats=1",
        f"-artifact_prefix={folder}/",
    ]
    command = [str(_built(name, folder)), str(folder / "corpus"), *options]
    with (folder / "log").open("w+", errors="replace") as log:
        status = subprocess.run(command, stderr=log).returncode
        log.seek(0)
        report = log.read()
    runs = sum(map(int, re.findall(r"number_of_executed_units: (\d+)", report)))
    print(f"{runs:>10,} inputs, {f'a fault; see {log.name}' if status else '0 faults'}", flush=True)
    return not status


def replay(name: str, folder: Path, path: Path) -> bool:
    return not subprocess.run([_built(name, folder), path]).returncode


def _built(name: str, folder: Path) -> Path:
    if not which("clang"):
        sys.exit("The C fuzzers need clang. On Debian 12: sudo apt install clang libclang-rt-14-dev")
    headers = max(path.stat().st_mtime for path in _KERNEL.rglob("*.h"))
    objects = {source: folder.parent / "objects" / f"{source.stem}.o" for source in _KERNEL.glob("*.c")}
    for source, built in objects.items():
        if not built.exists() or built.stat().st_mtime < max(headers, source.stat().st_mtime):
            built.parent.mkdir(exist_ok=True)
            subprocess.run([*_CLANG, "-c", source, "-o", built], check=True)
    program = folder / "fuzzer"
    subprocess.run(
        [*_CLANG, "-Wall", "-Wextra", TARGETS[name], *objects.values(), "-lm", "-o", program], check=True
    )
    return program
