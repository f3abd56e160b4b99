"""`inkd-cli`. Scripts poll `status`, so it is answered here, without loading click, rich or numpy."""

import atexit
import gc
import io
import os
import sys

from inkd.cli.text import complain
from inkd.client import Client, InkdError

ERROR = 2
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main() -> int:
    # Spares the last garbage collection, which is a good part of a short run.
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        status = _run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except InkdError as error:
        complain(error)
        return ERROR
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
        return ERROR
    return status


def _run(arguments: list[str]) -> int:
    match [argument for argument in arguments if argument != "--json"]:
        case ["status"]:
            socket = None
        case ["--socket", socket, "status"] | ["status", "--socket", socket]:
            pass
        case _:
            from inkd.cli.app import run

            return run(arguments)
    from inkd.cli.status import print_status

    with Client(socket) as client:
        print_status(client, "--json" in arguments)
    return 0
