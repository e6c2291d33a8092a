"""A throwaway PostgreSQL on a spare loopback port. Run with a command, it runs that with DATABASE_URL set."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg

from tests.support.programs import find, spare_port


class Postgres:
    def __init__(self, durable=False):
        self.bin = Path(find("initdb")).resolve().parent
        self.port = spare_port()
        self.durable = durable
        # PostgreSQL will not run as root.
        self.user = "postgres" if os.geteuid() == 0 else None

    def __enter__(self):
        self.folder = tempfile.mkdtemp(prefix="jauge-pg-", dir="/tmp")
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "--username=jauge", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def _run(self, program, *arguments):
        command = [self.bin / program, "-D", f"{self.folder}/data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder}" + ("" if self.durable else " -F")
        self._run("pg_ctl", "start", "--wait", "--log", f"{self.folder}/log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def database(self, name):
        server = f"postgres://jauge@127.0.0.1:{self.port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"


if __name__ == "__main__":
    with Postgres() as postgres:
        status = subprocess.run(sys.argv[1:], env={**os.environ, "DATABASE_URL": postgres.database("jauge")}).returncode
    sys.exit(status)
