"""Finds the system programs that tests need. Run with a name, it exits 1 if that one is missing."""

import glob
import shutil
import socket
import sys

_ALSO = {
    "chromium": ["chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"],
    "initdb": [
        path
        for pattern in ("/usr/lib/postgresql/*", "/opt/homebrew/opt/postgresql*", "/usr/local/opt/postgresql*")
        for path in sorted(glob.glob(f"{pattern}/bin/initdb"), reverse=True)
    ],
}


def find(name):
    return next(filter(None, map(shutil.which, [name, *_ALSO[name]])), None)


def spare_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


if __name__ == "__main__":
    sys.exit(not find(sys.argv[1]))
