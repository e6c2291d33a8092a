"""gunicorn, with the worker beside it."""

import gc
import os
import socket
import subprocess
import sys
import time
from typing import Any, NoReturn

from django.conf import settings
from django.core.management import CommandError
from django.db import connections
from django.urls import reverse
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter

from jauge import environment
from jauge.first_start import founding
from jauge.management import base
from jauge.upkeep import heartbeats, watching

RESTART_PAUSE = 5


def claim_port(host: str, port: int) -> None:
    """Fails early if the port is taken. Links in mail and PDFs use it, unless the operator has set an address."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Port {port} cannot be used ({error}). Choose another with --port.") from error
    if not environment.text("JAUGE_BASE_URL"):
        settings.JAUGE_BASE_URL = os.environ["JAUGE_BASE_URL"] = f"http://127.0.0.1:{port}"


class _Application(BaseApplication):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Any:
        from jauge.wsgi import application

        # Load the views before forking, and spare the collector all that lives as long as the process.
        reverse("healthz")
        gc.freeze()
        return application


class _ArbiterWithWorker(Arbiter):  # type: ignore[misc]
    """gunicorn already restarts its web processes each second; this does the same for the worker."""

    background: subprocess.Popen[bytes] | None = None
    started_at = 0.0

    def manage_workers(self) -> None:
        super().manage_workers()
        if self.background is None or (
            self.background.poll() is not None and time.time() > self.started_at + RESTART_PAUSE
        ):
            self.background = subprocess.Popen(
                [sys.executable, "-P", "-m", "jauge", "worker", "--parent", str(os.getpid())]
            )
            self.started_at = time.time()

    def stop(self, graceful: bool = True) -> None:
        if self.background:
            self.background.terminate()
        super().stop(graceful)


class _ArbiterUntilFounded(Arbiter):  # type: ignore[misc]
    def manage_workers(self) -> None:
        super().manage_workers()
        if founding.is_done():
            self.stop()
            base.start_afresh()


def _options(host: str, port: int, processes: int) -> dict[str, Any]:
    return {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        "workers": processes,
        # Threads, because a browser's idle connection would hold a whole synchronous process.
        "worker_class": "gthread",
        "threads": 4,
        "graceful_timeout": 5,
        "preload_app": True,
        "loglevel": "warning",
        "limit_request_line": 8190,
        "control_socket_disable": True,
    }


def serve(host: str, port: int, processes: int, with_worker: bool) -> None:
    heartbeats.expect_a_worker()
    connections.close_all()
    options = _options(host, port, processes)
    # The web processes watch too, since a dead worker cannot say so.
    options["post_worker_init"] = lambda _process: watching.start(heartbeats.SITE)
    (_ArbiterWithWorker if with_worker else Arbiter)(_Application(options)).run()


def serve_first_start(host: str, port: int) -> NoReturn:
    """Serves the pages of `first_start` alone. Once there is an office, the command starts again."""
    link = founding.begin()
    print(f"There is no office in {settings.JAUGE_DATA_DIR} yet. To set one up or restore a backup, open this link:")
    print(f"\n  {link}\n\nIt works once, and until the next start.", flush=True)
    connections.close_all()
    _ArbiterUntilFounded(_Application(_options(host, port, 1))).run()
    sys.exit()
