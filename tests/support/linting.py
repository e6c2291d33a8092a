"""Lints templates with djLint and scripts with oxlint, but for those that `tests/unlinted.txt` leaves alone."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LEFT_ALONE = set((ROOT / "tests/unlinted.txt").read_text().split())
WIDTH = 120


def files(pattern):
    return [name for path in sorted(ROOT.glob(pattern)) if (name := str(path.relative_to(ROOT))) not in LEFT_ALONE]


def fails(tool, *arguments):
    return subprocess.run([Path(sys.executable).with_name(tool), *arguments], cwd=ROOT, check=False).returncode


if __name__ == "__main__":
    templates, scripts = files("templates/**/*.html"), files("static/js/*.js")
    too_long = [
        f"{name}:{number}: longer than {WIDTH} columns"
        for name in templates + scripts
        for number, line in enumerate((ROOT / name).read_text("utf-8").splitlines(), 1)
        if len(line) > WIDTH
    ]
    print(*too_long, sep="\n")
    sys.exit(any([fails("djlint", "--lint", *templates), fails("oxlint", "--deny-warnings", *scripts), too_long]))
