"""Describes `inkd._native` to cffi: every C file here, behind the headers in include/."""

import re
from pathlib import Path

from cffi import FFI

NATIVE = Path("native")
# cffi's parser understands no directive but the definition of an integer.
DIRECTIVE = re.compile(r"^#(?!define \w+ \d+\b).*$", re.MULTILINE)

public_headers = sorted(NATIVE.glob("include/*.h"))

ffi = FFI()
for header in public_headers:
    ffi.cdef(DIRECTIVE.sub("", header.read_text(encoding="utf-8")))
ffi.set_source(
    "inkd._native",
    "\n".join(f'#include "{header.name}"' for header in public_headers),
    sources=sorted(map(str, NATIVE.glob("*.c"))),
    depends=sorted(map(str, NATIVE.rglob("*.h"))),
    include_dirs=[str(NATIVE / "include")],
    libraries=["m"],
    extra_compile_args=[
        "-std=c11",
        "-O3",
        "-fno-math-errno",
        "-g0",
        "-Wall",
        "-Wextra",
        "-fvisibility=hidden",
    ],
)
