"""The mutants of the modules that change a certificate's state: mutmut's, and one that drops each guard and call.

Wording is left alone: strings, and what goes into a mail, an audit record or a refusal. Dropping any of those counts.
"""

import ast
import importlib
import inspect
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
    *(f"certificates.falls.{name}" for name in ("alterations", "outstanding", "undoing")),
    "certificates.fleet.importing",
    "measurers.rulings",
]
WORDING = {"notify", "audit", "Refusal", "_", "gettext_noop", "exception", "select_related", "only", "defer"}
GUARDS = ("require", "_issuable", "check_heading")


@dataclass
class Mutant:
    function: object
    line: int
    is_guard: bool
    before: str
    after: str
    code: CodeType

    def __str__(self):
        where = f"{self.function.__module__}.{self.function.__name__}"
        return f"{'GUARD ' * self.is_guard}{where}: {self.before}  →  {self.after}"


def _name_called(node):
    called = getattr(node.func, "attr", node.func) if isinstance(node, cst.Call) else None
    return called.value if isinstance(called, cst.Name) else ""


def _nodes(node):
    yield node
    for child in node.children:
        is_wording = _name_called(child) in WORDING or isinstance(child, cst.Annotation | cst.Assert | cst.Decorator)
        if not is_wording:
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
                yield getattr(found, "fget", found), method


def mutants():
    for module in map(importlib.import_module, MODULES):
        wrapper = MetadataWrapper(cst.parse_module(inspect.getsource(module)))
        lines, text = wrapper.resolve(PositionProvider), wrapper.module.code_for_node
        for function, definition in _functions(module, wrapper.module):
            for node in _nodes(definition.body):
                for changed, is_guard in _changes(node):
                    source = text(definition.deep_replace(node, changed))
                    compiled = compile(ast.parse(source), "<mutant>", "exec")
                    code = next(c for c in compiled.co_consts if getattr(c, "co_name", "") == function.__name__)
                    before, after = (" ".join(text(part).split()) for part in (node, changed))
                    yield Mutant(function, lines[node].start.line, is_guard, before, after, code)
