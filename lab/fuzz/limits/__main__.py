"""Tries the stated limits just over. Ends with status 1 unless each refusal is clear, quick and small."""

import argparse
import sys
import tempfile
from itertools import chain
from pathlib import Path

from lab.fuzz.limits import of_daemon, of_files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a part of the names of the trials to run")
    only = parser.parse_args().only
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for outcome in chain(of_files.outcomes(Path(folder), only), of_daemon.outcomes(Path(folder), only)):
            print(outcome, flush=True)
            failures += bool(outcome.complaint)
    print(f"{failures} failed")
    sys.exit(bool(failures))


main()
