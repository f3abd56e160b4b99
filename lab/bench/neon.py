"""Instructions a cell on NEON: all that whole jobs execute under qemu-aarch64, on Freeman codes.

It needs aarch64-linux-gnu-gcc and qemu-user. The rate is an estimate, not a time: no ARM processor ran.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from inkd.search import kernel
from lab.bench.kernels import DATA, ERROR_RATE, GAP_COST, LENGTHS, Corpus, edit_costs, warp_costs

NATIVE = Path(__file__).parents[2] / "native"
SCANNED, WRITTEN = 400_000, 4_000


class Job(NamedTuple):
    title: str
    length: int
    max_cost: int
    costs: kernel.Costs | None = None
    limit: int = 0
    watches: int = 0


def jobs() -> list[Job]:
    return [
        *(Job("unit", m, int(ERROR_RATE * m)) for m in LENGTHS),
        *(Job("weighted", m, int(ERROR_RATE * m * GAP_COST), edit_costs()) for m in LENGTHS),
        Job("warp, best 300", 80, 254, warp_costs(), 300),
        Job("64 warp watches", 80, 360, warp_costs(), 12, 64),
    ]


def compiled(folder: Path) -> Path:
    """With the optimisation of native/build.py."""
    sources = [*NATIVE.glob("*.c"), Path(__file__).with_suffix(".c")]
    flags = ["-std=c11", "-O3", "-fno-math-errno", "-static", f"-I{NATIVE / 'include'}"]
    subprocess.run(["aarch64-linux-gnu-gcc", *flags, *sources, "-o", folder / "neon", "-lm"], check=True)
    return folder / "neon"


def executed(command: list[str], stdin: Path) -> int:
    """qemu logs a block's instructions when it translates it, and the block's address at each run."""
    sizes: dict[int, int] = {}
    total, block = 0, None
    emulator = ["qemu-aarch64", "-d", "in_asm,exec,nochain"]
    with (
        stdin.open("rb") as source,
        subprocess.Popen([*emulator, *command], stdin=source, stderr=subprocess.PIPE) as run,
    ):
        assert run.stderr
        for line in run.stderr:
            if line.startswith(b"Trace"):
                total, block = total + sizes[int(line.split(b"/", 2)[1], 16)], None
            elif line.startswith(b"0x"):
                if block is None:
                    sizes[block := int(line.partition(b":")[0], 16)] = 0
                sizes[block] += 1
    if run.returncode or not total:
        raise click.ClickException(f"the emulated job failed with status {run.returncode}")
    return total


def per_cell(job: Job, corpus: Corpus, program: Path) -> float:
    text = corpus.text[: WRITTEN if job.watches else SCANNED]
    queries = corpus.queries(job.length, job.watches or 1)
    table = bytes(job.costs) if job.costs else b""
    stdin = program.with_name("input")
    stdin.write_bytes(table + np.concatenate([*queries, text]).tobytes())
    numbers = job.length, job.max_cost, job.limit, job.watches, int(job.costs is not None)
    instructions = executed([str(program), *map(str, numbers)], stdin)
    return instructions / (len(queries) * job.length * len(text))


@click.command(help=__doc__)
@DATA
def main(data: Path | None) -> None:
    corpus = Corpus.of(data)
    print(f"{'':18}{'m':>5}{'instructions a cell':>22}{'estimated G cells/s at 10^9 instructions/s':>45}")
    with tempfile.TemporaryDirectory() as folder:
        program = compiled(Path(folder))
        for job in jobs():
            count = per_cell(job, corpus, program)
            print(f"{job.title:18}{job.length:5}{count:22.3f}{1 / count:45.1f}", flush=True)


if __name__ == "__main__":
    main()
