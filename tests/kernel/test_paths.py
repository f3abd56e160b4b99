"""driver.c holds every path to a plain dynamic program: here under sanitizers, and on an emulated ARM."""

import subprocess

from inkd.search.kernel import supported_kernels
from tests.support.needs import ROOT, program

SOURCES = [*sorted((ROOT / "native").glob("*.c")), ROOT / "tests/kernel/driver.c"]
STRICT = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'native/include'}"]


def paths_that_pass(folder, compiler, flags, cases, emulator=()):
    driver = folder / "driver"
    subprocess.run([program(compiler), *STRICT, *flags, *SOURCES, "-o", driver, "-lm"], check=True)
    run = subprocess.run([*emulator, driver, str(cases)], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    hits_checked = dict(line.split() for line in run.stdout.splitlines())
    assert all(int(hits) > cases for hits in hits_checked.values())
    return list(hits_checked)


def test_every_path_of_this_processor_under_asan_and_ubsan(tmp_path):
    flags = ["-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    assert paths_that_pass(tmp_path, "gcc", flags, cases=45) == supported_kernels()


def test_neon_under_qemu(tmp_path):
    emulator = [program("qemu-aarch64")]
    passed = paths_that_pass(tmp_path, "aarch64-linux-gnu-gcc", ["-O3", "-static"], 90, emulator)
    assert passed == ["neon", "scalar"]
