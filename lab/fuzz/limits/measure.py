"""What a refusal costs a process, and whether that is good enough."""

import os
import re
import resource
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

MIB = 1 << 20
MOST_SECONDS = 10
MOST_MIB = 200
ACCEPTED = "accepted"
_HARD_CAP = 1 << 30
"""Of memory reserved beyond what the process had. Threads' stacks count, so it is well above MOST_MIB."""


class Outcome(NamedTuple):
    name: str
    expected: str
    answer: str
    seconds: float = 0
    mebibytes: float = 0

    @property
    def complaint(self) -> str:
        if self.expected not in self.answer:
            return "WRONG"
        if self.expected == ACCEPTED:
            return ""
        return "SLOW" if self.seconds > MOST_SECONDS else "LARGE" if self.mebibytes > MOST_MIB else ""

    def __str__(self) -> str:
        cost = f"{self.seconds:5.2f} s {self.mebibytes:4.0f} MiB"
        return f"{self.complaint or 'ok':<6}{self.name:<34}{cost}  {self.answer[-120:]}"


def cap_memory(pid: int) -> None:
    resource.prlimit(pid, resource.RLIMIT_DATA, (_bytes(pid, "VmData") + _HARD_CAP,) * 2)


def measured(name: str, expected: str, pid: int, attempt: Callable[[], object]) -> Outcome:
    """The answer to `attempt`, with the CPU time and the rise in peak memory of the process."""
    Path(f"/proc/{pid}/clear_refs").write_text("5")
    resident, start = _bytes(pid, "VmRSS"), _cpu_seconds(pid)
    try:
        attempt()
        answer = ACCEPTED
    except Exception as error:
        answer = f"{getattr(error, 'code', type(error).__name__)}: {error}"
    return Outcome(
        name, expected, answer, _cpu_seconds(pid) - start, max(0, _bytes(pid, "VmHWM") - resident) / MIB
    )


def _bytes(pid: int, field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])


def _cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
