"""Puts the templates, static files and compiled translations into the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        compiled = runpy.run_path(str(root / "locale" / "catalogues.py"))["compile_all"]()
        if version != "editable":
            for path in (root / "templates", root / "static", *compiled):
                build_data["force_include"][str(path)] = f"jauge/assets/{path.relative_to(root).as_posix()}"
