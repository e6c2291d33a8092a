"""An office run as its operator runs it: the installed command, in processes of its own."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from tests.support.programs import spare_port

ROOT = Path(__file__).parent.parent.parent


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.1)
    return result


class Office:
    def __init__(self, folder, program=None, **environment):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.program = str(program or Path(sys.executable).with_name("jauge"))
        inherited = {
            k: v for k, v in os.environ.items() if not k.startswith(("JAUGE_", "DJANGO_", "DATABASE_", "PYTHONPATH"))
        }
        self.data = self.folder / "data"
        self.environment = {**inherited, "JAUGE_DATA_DIR": str(self.data), **environment}
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            self.kill(process)

    def run(self, *arguments, expect=0, **environment):
        done = subprocess.run(
            [self.program, *map(str, arguments)],
            env={**self.environment, **environment},
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, "Traceback" in done.stderr) == (expect, False), done.stdout + done.stderr
        return done

    def python(self, code):
        """Runs code inside the office, with the test helpers at hand, and gives the JSON that it prints."""
        prelude = "import json\nfrom tests.support.office import *\nfrom tests.support.cases import *\n"
        printed = self.run("shell", "-v0", "-c", prelude + code, PYTHONPATH=str(ROOT)).stdout.splitlines()
        return json.loads(printed[-1]) if printed and printed[-1].startswith(("[", "{")) else None

    def start(self, *arguments, **environment):
        with (self.folder / "log").open("a") as log:
            process = subprocess.Popen(
                [self.program, *map(str, arguments)],
                env={**self.environment, **environment},
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments, port=None, **environment):
        port = port or spare_port()
        process = self.start(*(arguments or ["serve"]), "--port", port, **environment)
        process.url = f"http://127.0.0.1:{port}"

        def is_up():
            assert process.poll() is None, self.log
            with contextlib.suppress(OSError):
                return get(f"{process.url}/healthz?serving")

        wait_for(is_up)
        return process

    def kill(self, process):
        if process.returncode is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    @property
    def log(self):
        return (self.folder / "log").read_text()


def get(url, **headers):
    with urllib.request.urlopen(urllib.request.Request(url, headers=headers), timeout=60) as reply:
        return reply.read()
