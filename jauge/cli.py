"""The `jauge` command. It exits 0 on success, and 1 with a message on bad input or a failed check."""

import io
import os
import sys
from importlib import import_module
from pathlib import Path

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError, InterfaceError

from accounts.errors import Refusal
from jauge import __version__, environment
from rules.core.messages import BadValue, Invalid, printable

_MAKE_THE_DATA_DIR = {"demo", "init", "restore", "migrate", "runserver"}


def _usage() -> str:
    names = sorted(path.stem for path in (Path(__file__).parent / "management" / "commands").glob("[a-z]*.py"))
    commands = {name.replace("_", "-"): import_module(f"jauge.management.commands.{name}").Command for name in names}
    lines = [f"  {name:<17} {command.help}" for name, command in commands.items()]
    return "\n".join(
        [
            "usage: jauge COMMAND [--help], or jauge --version",
            "",
            *lines,
            "",
            "Django's own commands work too: jauge help --commands",
        ]
    )


def _run(arguments: list[str]) -> None:
    if arguments in (["--version"], ["version"]):
        print(f"jauge {__version__}")
        return
    command = arguments[0].replace("-", "_") if arguments and not arguments[0].startswith("-") else ""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "jauge.settings")
    if command == "demo":
        os.environ["JAUGE_DEMO"] = "true"
    if command in _MAKE_THE_DATA_DIR and not {"-h", "--help"} & set(arguments):
        environment.prepare_data_dir()
    django.setup()
    if not command or arguments == ["help"]:
        print(_usage())
    else:
        execute_from_command_line(["jauge", command, *arguments[1:]])


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that lacks a letter of a boat's name must not stop the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(sys.argv[1:])
    except SystemExit as stop:
        sys.exit(1 if stop.code == 2 else stop.code)
    except (ImproperlyConfigured, Refusal, BadValue, Invalid) as error:
        sys.exit(printable(f"jauge: {error}"))
    except (DatabaseError, InterfaceError) as error:
        sys.exit(f"jauge: the database cannot be used: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"jauge: {error.filename}: {error.strerror}" if error.filename else f"jauge: {error}")
    except (KeyboardInterrupt, EOFError):
        sys.exit(1)
