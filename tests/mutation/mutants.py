"""The mutants of the modules that change a certificate's state: mutmut's, and one that drops each guard and call.

Strings are left as they are written, and so are the arguments of log lines and of hints that only speed a query up.
"""

import importlib
import inspect
import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

MODULES = [
    *(
        f"certificates.{name}"
        for name in ("amending", "changes", "issuing", "reviewing", "sales", "seasons", "submitting")
    ),
    *(f"certificates.falls.{name}" for name in ("alterations", "catching_up", "outstanding", "undoing")),
    *(f"certificates.desk.{name}" for name in ("merging.falls", "merging.owners", "tidying")),
    *(f"certificates.fleet.{name}" for name in ("importing", "updating")),
    "measurers.rulings",
]
LEFT_ALONE = {"_", "gettext_noop", "exception", "select_related", "only", "defer"}
GUARDS = ("require", "_require", "_issuable", "boat_lock", "history_lock")


@dataclass
class Mutant:
    name: str
    function: object
    lines: list[int]
    is_guard: bool
    definition: cst.FunctionDef
    node: cst.CSTNode
    changed: cst.CSTNode

    @contextmanager
    def in_place(self):
        source = _text(self.definition.deep_replace(self.node, self.changed))
        made, sound = compile(source, "<mutant>", "exec").co_consts, self.function.__code__
        self.function.__code__ = next(code for code in made if getattr(code, "co_name", "") == sound.co_name)
        try:
            yield
        finally:
            self.function.__code__ = sound


def _text(node):
    return cst.Module([]).code_for_node(node)


def _name_called(node):
    called = getattr(node.func, "attr", node.func) if isinstance(node, cst.Call) else None
    return called.value if isinstance(called, cst.Name) else ""


def _nodes(node):
    if _name_called(node) in LEFT_ALONE:
        yield from _nodes(node.func)
    elif not isinstance(node, cst.Annotation | cst.Assert | cst.Decorator):
        yield node
        for child in node.children:
            yield from _nodes(child)


def _changes(node):
    """Each replacement for this node, and whether it removes a guard."""
    if isinstance(node, cst.Raise):
        yield cst.Pass(), True
    elif isinstance(node, cst.Expr) and (name := _name_called(node.value)) and name != "exception":
        yield cst.Pass(), name.startswith(GUARDS)
    for kind, name, operator in mutation_operators:
        if isinstance(node, kind) and not name.startswith("string"):
            yield from ((changed, False) for changed in operator(node))


def _functions(module, tree):
    for node in tree.body:
        if isinstance(node, cst.FunctionDef):
            yield inspect.unwrap(getattr(module, node.name.value)), node
        elif isinstance(node, cst.ClassDef):
            for method in (child for child in node.body.body if isinstance(child, cst.FunctionDef)):
                found = vars(getattr(module, node.name.value))[method.name.value]
                yield getattr(found, "fget", None) or getattr(found, "func", found), method


def _lines_with_code(code):
    inner = (_lines_with_code(const) for const in code.co_consts if isinstance(const, CodeType))
    return {line for _start, _end, line in code.co_lines() if line}.union(*inner)


def mutants():
    """A name has no line number, so that it outlives an edit."""
    seen = Counter()
    for module in map(importlib.import_module, MODULES):
        wrapper = MetadataWrapper(cst.parse_module(inspect.getsource(module)))
        places = wrapper.resolve(PositionProvider)
        for function, definition in _functions(module, wrapper.module):
            lines = _lines_with_code(function.__code__)
            for node in _nodes(definition.body):
                first = max(line for line in lines if line <= places[node].start.line)
                spanned = sorted(line for line in lines if first <= line <= places[node].end.line)
                for changed, is_guard in _changes(node):
                    before, after = (" ".join(_text(part).split()) for part in (node, changed))
                    name = f"{module.__name__}.{function.__name__}: {before}  →  {after}"
                    seen[name] += 1
                    name += f"  #{seen[name]}" * (seen[name] > 1)
                    yield Mutant(name, function, spanned, is_guard, definition, node, changed)


def chosen(only, sample, passed_over):
    named = [mutant for mutant in mutants() if only in mutant.name and mutant.name not in passed_over]
    others = [mutant.name for mutant in named if not mutant.is_guard]
    drawn = set(others if sample is None else random.Random(0).sample(others, min(sample, len(others))))
    return [mutant for mutant in named if mutant.is_guard or mutant.name in drawn]
