"""Describes `inkd._native` to cffi: every C file here, behind the headers in include/."""

import re
from pathlib import Path

from cffi import FFI

NATIVE = Path("native")
# cffi's parser understands no directive but the definition of an integer.
DIRECTIVE = re.compile(r"^#(?!define \w+ \d+\b).*$", re.MULTILINE)
# The thread that has the way keeps the interpreter's lock. Any other gives way before it takes the lock back.
GIVING_WAY = """
#undef Py_BEGIN_ALLOW_THREADS
#undef Py_END_ALLOW_THREADS
#define Py_BEGIN_ALLOW_THREADS { PyThreadState *_save = inkd_has_way() ? NULL : PyEval_SaveThread();
#define Py_END_ALLOW_THREADS if (_save) { inkd_give_way(); PyEval_RestoreThread(_save); } }
"""

public_headers = sorted(NATIVE.glob("include/*.h"))

ffi = FFI()
for header in public_headers:
    ffi.cdef(DIRECTIVE.sub("", header.read_text(encoding="utf-8")))
ffi.set_source(
    "inkd._native",
    "\n".join(f'#include "{header.name}"' for header in public_headers) + GIVING_WAY,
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
