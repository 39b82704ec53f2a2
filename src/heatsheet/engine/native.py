"""Turns a much-used function into machine code, where a C compiler happens to be present.

The compiler works in the background, and nothing waits for it. The code does the same operations
in the same order, so no digit of an answer depends on whether or when it arrives.
"""

import atexit
import hashlib
import multiprocessing
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import casadi as ca

from heatsheet.engine import library_cache

# Seconds of work in a function, after which the cache is asked, and the compiler started.
LOOK, START = 0.05, 0.5
# The cache is asked by a function's source, so one waits a LOOK for each so many operations.
_LOOKED_UP = 10_000
_WORTH_IT = range(2000, 400_000)  # operations
_FLAGS = "-O1", "-ffp-contract=off", "-fno-builtin-pow", "-fno-math-errno", "-fPIC", "-shared"
_LINES = 300  # of one C function; a compiler's time grows faster than a function's length
_MOST_AT_ONCE = 2
_BODY = re.compile(r"(static int casadi_f0\(.*?\) \{\n)(.*?)(  return 0;\n\})", re.DOTALL)

_running: list["_Build"] = []


@cache
def compiler() -> str | None:
    name = os.environ.get("HEATSHEET_CC", "cc")
    found = shutil.which(name) if name and os.name == "posix" else None
    if found and sys.platform == "darwin":  # there, cc may only offer to install a compiler
        return (
            None
            if subprocess.run(["xcode-select", "-p"], capture_output=True).returncode
            else found
        )
    return found


def _source(function: ca.Function) -> str | None:
    generator = ca.CodeGenerator("model", {"avoid_stack": True})
    generator.add(function)
    text = generator.dump()
    if (body := _BODY.search(text)) is None:
        return None
    lines = body[2].splitlines(keepends=True)
    starts = range(0, len(lines), _LINES)
    parts = "".join(
        f"__attribute__((noinline)) static void part{k}"
        "(const casadi_real** arg, casadi_real** res, casadi_real* restrict w) {\n"
        f"{''.join(lines[k : k + _LINES])}}}\n"
        for k in starts
    )
    calls = "".join(f"  part{k}(arg, res, w);\n" for k in starts)
    return text[: body.start()] + parts + body[1] + calls + text[body.start(3) :]


class _Build:
    def __init__(self, program: str, source: str, key: str) -> None:
        self.key = key
        self.owner, self.folder = os.getpid(), Path(tempfile.mkdtemp(prefix="heatsheet-"))
        (self.folder / "model.c").write_text(source)
        self.process = subprocess.Popen(
            [program, *_FLAGS, "model.c", "-o", "model.so", "-lm"],
            cwd=self.folder,
            env=os.environ | {"TMPDIR": str(self.folder)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # so that it can be ended with all that it has started
        )
        _running.append(self)

    def end(self) -> None:
        if self.process.poll() is None:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        if self.process.returncode == 0:
            with suppress(OSError):
                library_cache.keep(self.key, (self.folder / "model.so").read_bytes())
        shutil.rmtree(self.folder, ignore_errors=True)
        _running.remove(self)


@atexit.register
def _end_all() -> None:
    for build in [build for build in _running if build.owner == os.getpid()]:
        build.end()


def wait() -> None:
    """Until the compiler is idle, for a test."""
    for build in list(_running):
        build.process.wait()


class Native:
    """One function's way to machine code. It is over when `pending` is false."""

    def __init__(self, function: ca.Function) -> None:
        self._function, self._worked = function, 0.0
        self._size = function.n_instructions() if function.is_a("SXFunction") else 0
        self.pending = self._size in _WORTH_IT and compiler() is not None
        self._source: str | None = None
        self._key = ""
        self._build: _Build | None = None

    def after(self, seconds: float) -> ca.Function | None:
        """Note more work. Gives the compiled function, once."""
        self._worked += seconds
        if not self.pending or self._worked < LOOK * max(1, self._size / _LOOKED_UP):
            return None
        try:
            made = self._proceed()
            self.pending &= made is None
            return made
        except (OSError, RuntimeError):  # a full disk, a failed build, a folder that runs no code
            self.pending = False
            return None

    def _proceed(self) -> ca.Function | None:
        program, name = compiler(), self._function.name()
        if not self._key:
            self._source = _source(self._function)
            made_by = program, os.stat(str(program)).st_mtime, _FLAGS, platform.platform()
            self._key = hashlib.sha256(f"{made_by}{self._source}".encode()).hexdigest()[:32]
            if path := library_cache.find(self._key):
                return ca.external(name, str(path))
        # The workers of a sweep would all compile the same, on cores that they need.
        if program is None or self._source is None or multiprocessing.parent_process():
            self.pending = False
        elif self._build is None:
            busy = sum(build.process.poll() is None for build in _running)
            if self._worked >= START and busy < _MOST_AT_ONCE:
                self._build = _Build(program, self._source, self._key)
        elif self._build.owner == os.getpid() and self._build.process.poll() is not None:
            try:
                return ca.external(name, str(self._build.folder / "model.so"))
            finally:
                self._build.end()
        return None
