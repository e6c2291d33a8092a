"""A stranger's file is opened by a process of its own, so that a huge or crashing one takes nothing else with it."""

import math
import os
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO

# What Python needs to start. The rest of the environment holds the office's passwords.
_PASSED_ON = ("PATH", "PYTHON", "HOME", "LANG", "LC_", "LD_", "DYLD_", "SYSTEMROOT")


@dataclass(frozen=True)
class Limits:
    memory_bytes: int
    output_bytes: int
    seconds: float


class Stopped(Exception):
    """The process failed, died or ran out of time. In the last case it has no exit status."""

    def __init__(self, status: int | None) -> None:
        super().__init__(status)
        self.status = status


@contextmanager
def output_of(module: str, *arguments: str, content: bytes, limits: Limits) -> Iterator[IO[bytes]]:
    """Runs the module as a program, with the content as its input."""
    caps = [str(cap) for cap in (limits.memory_bytes, limits.output_bytes, math.ceil(limits.seconds))]
    environment = {name: value for name, value in os.environ.items() if name.startswith(_PASSED_ON)}
    # Otherwise each thread reserves 64 MB that it never uses, and that counts against the cap.
    environment["MALLOC_ARENA_MAX"] = "1"
    with tempfile.TemporaryFile() as output:
        try:
            subprocess.run(
                [sys.executable, "-P", "-m", __name__, *caps, module, *arguments],
                input=content,
                stdout=output,
                stderr=subprocess.DEVNULL,
                env=environment,
                timeout=limits.seconds,
                check=True,
            )
        except subprocess.CalledProcessError as error:
            raise Stopped(error.returncode) from error
        except subprocess.TimeoutExpired as error:
            raise Stopped(None) from error
        output.seek(0)
        yield output


def _cap_this_process(memory_bytes: int, output_bytes: int, seconds: int) -> None:
    if sys.platform == "win32":
        return
    import resource
    import signal

    with suppress(ValueError, OSError):  # macOS has no such cap
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (output_bytes, output_bytes))
    # For when the process that is timing this one has itself been killed.
    signal.alarm(seconds)


if __name__ == "__main__":
    _cap_this_process(*map(int, sys.argv[1:4]))
    sys.argv = sys.argv[4:]
    runpy.run_module(sys.argv[0], run_name="__main__")
