"""Runs the fuzzers one after another. Ends with status 1 if any found a fault."""

import argparse
import io
import re
import sys
from contextlib import redirect_stderr
from pathlib import Path

import atheris

from lab.fuzz import native_runner, python_runner

# Instrumenting takes seconds, so it is kept to the code that looks at input.
_GUIDING = re.compile(
    r"inkd\.(devices|documents|formats|ink|notation|pendata|store|service\.(config|methods|parameters|wire))"
)
_DAEMON = Path(__file__).parents[2] / "daemon"
_MODULES = [".".join(path.relative_to(_DAEMON).with_suffix("").parts) for path in _DAEMON.rglob("*.py")]
_OTHERS = [name.removesuffix(".__init__") for name in _MODULES if not _GUIDING.match(name)]

# atheris names every module that it instruments.
with redirect_stderr(io.StringIO()), atheris.instrument_imports(include=["inkd"], exclude=_OTHERS):
    import inkd.formats.remarkable_scene
    import inkd.formats.svg_drawing  # noqa: F401
    from lab.fuzz import files, pens, requests, stored

TARGETS = pens.TARGETS | files.TARGETS | requests.TARGETS | stored.TARGETS


def main() -> None:
    names = [*TARGETS, *native_runner.TARGETS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"all, unless some of: {', '.join(names)}")
    parser.add_argument(
        "--seconds", type=int, default=20, help="for each: CPU time in Python, wall time in C"
    )
    parser.add_argument("--out", type=Path, default=Path("build/fuzz"), help="for corpora, logs and faults")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run one saved input")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(names):
        parser.error(f"there is no target {', '.join(unknown)}")

    failed = False
    for name in options.targets or names:
        folder = options.out / name
        (folder / "corpus").mkdir(parents=True, exist_ok=True)
        if options.replay and name in TARGETS:
            python_runner.replay(TARGETS[name], options.replay)
        elif options.replay:
            failed |= not native_runner.replay(name, folder, options.replay)
        else:
            print(f"{name:<14}", end="", flush=True)
            if name in TARGETS:
                failed |= not python_runner.fuzz(TARGETS[name], folder, options.seconds)
            else:
                failed |= not native_runner.fuzz(name, folder, options.seconds)
    sys.exit(failed)


main()
