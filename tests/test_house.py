"""The layout that docs/architecture.md describes, and the house rules of CONTRIBUTING.md."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest
from helpers import ROOT

from rudrico.pipeline import cache

# A part may import from the rows above it and from its own.
PARTS = [
    {"version", "errors", "limits", "model", "locations", "notebooks"},
    {"core"},
    {"files"},
    {"language"},
    {"engine", "constraint"},
    {"formats"},
    {"taggers"},
    {"pipeline"},
    {"workbench"},
    {"learning"},
    {"api", "cli"},
    {"__init__", "__main__", "spacy_component"},
]
# Each room of the core, with the others that it may import from.
ROOMS = {
    "base": set(),
    "rewrite": {"base"},
    "cg": {"base"},
    "scan": {"base", "rewrite", "cg"},
    "stats": {"base", "rewrite", "cg", "scan"},
}
# Documented names of the standard library and of lxml.
NOT_PRIVATE = {"_asdict", "_fields", "_replace", "_exit", "_Element"}


def module_name(path):
    return ".".join(Path(path).resolve().relative_to(ROOT.resolve()).with_suffix("").parts)


MODULES = {module_name(path): ast.parse(path.read_text("utf-8")) for path in (ROOT / "rudrico").rglob("*.py")}
NODES = [(name, node) for name, tree in MODULES.items() for node in ast.walk(tree)]


def imported_module(package, name):
    """`from package import name` may name a module, or something in one."""
    return next(each for each in (f"{package}.{name}", package, f"{package}.__init__") if each in MODULES)


IMPORTS = {name: set() for name in MODULES}
for importer, statement in NODES:
    if isinstance(statement, ast.ImportFrom) and statement.module.split(".")[0] == "rudrico":
        IMPORTS[importer] |= {imported_module(statement.module, alias.name) for alias in statement.names}


def places(is_fault):
    return [f"{name}:{node.lineno}" for name, node in NODES if is_fault(node)]


def test_every_module_can_be_imported():
    """mypy cannot tell, as it sees the names that exist only under TYPE_CHECKING."""
    for name in MODULES.keys() - {"rudrico.__main__"}:
        assert import_module(name.removesuffix(".__init__")).__doc__, name


def test_imports_point_only_upwards_and_make_no_circle():
    def row(module):
        return next(number for number, names in enumerate(PARTS) if module.split(".")[1] in names)

    assert [(name, other) for name in MODULES for other in IMPORTS[name] if row(other) > row(name)] == []
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_imports_only_from_those_before_it(room):
    """A .pxd file has imports too."""
    files = [path for path in (ROOT / "rudrico/core" / room).iterdir() if path.suffix in (".py", ".pxd")]
    lines = [line.split() for path in files for line in path.read_text("utf-8").splitlines()]
    modules = [words[1] for words in lines if words[1:] and words[0] in ("from", "import", "cimport")]
    rooms = {f"{module}.".split(".")[2] for module in modules if module.startswith("rudrico.core")}
    assert room in rooms
    assert rooms <= {room, *ROOMS[room]}


def test_the_core_has_no_other_rooms():
    inside = {name.split(".")[2] for name in MODULES if name.startswith("rudrico.core.")}
    assert inside == {*ROOMS, "__init__", "program", "status"}


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_lists_its_modules_for_the_reader(room):
    guide = ast.get_docstring(MODULES[f"rudrico.core.{room}.__init__"])
    modules = {path.stem for path in (ROOT / "rudrico/core" / room).glob("*.py")} - {"__init__"}
    assert set(re.findall(r"(\w+)\.py\b", guide)) == modules


def test_the_caches_stamp_covers_all_that_shapes_the_cache():
    """That is whatever compiles rules or reads them back, with all that it imports."""
    needed = set()
    waiting = ["rudrico.core.program", "rudrico.engine.compiler", "rudrico.constraint.loader", cache.__name__]
    waiting.append("rudrico.language.loader")
    while waiting:
        needed.add(module := waiting.pop())
        waiting += IMPORTS[module] - needed
    stamped = [Path(entry.path) for entry in cache.stamped_files()]
    assert "rudrico.model" in needed
    assert needed - {module_name(path) for path in stamped if path.suffix == ".py"} == set()
    assert {path.name for path in (ROOT / "grammar").iterdir()} <= {path.name for path in stamped}


def test_no_module_touches_anothers_private_names():
    faults = []
    for name, tree in MODULES.items():
        nodes = list(ast.walk(tree))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        defined = {
            n.attr for n in attributes if ast.unparse(n.value) == "self" and isinstance(n.ctx, ast.Store)
        }
        defined |= {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
        defined |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        used = {node.attr for node in attributes} - defined
        used |= {alias.name for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names}
        faults += [
            (name, each) for each in used - NOT_PRIVATE if each.startswith("_") and not each.endswith("__")
        ]
    assert faults == []


def test_a_class_name_means_one_thing():
    names = Counter(node.name.lstrip("_") for _, node in NODES if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_variable_has_a_name_that_says_nothing():
    def is_vague(node):
        name = getattr(node, "id", None) or getattr(node, "arg", None) or getattr(node, "attr", "")
        return name.lstrip("_") in ("own", "some", "found")

    assert places(is_vague) == []


def test_a_statement_assigns_one_thing():
    """A swap is one thing."""

    def assigns_several(node):
        if not isinstance(node, ast.Assign):
            return False
        target = node.targets[0]
        if not isinstance(target, ast.Tuple) or not isinstance(node.value, ast.Tuple):
            return False
        return list(map(ast.unparse, target.elts)) != list(map(ast.unparse, reversed(node.value.elts)))

    assert places(assigns_several) == []


def test_a_conditional_expression_stands_for_no_statement():
    def is_nested(node):
        return isinstance(node, ast.IfExp) and any(
            isinstance(part, ast.IfExp) for part in ast.iter_child_nodes(node)
        )

    def may_assign_itself(node):
        if not isinstance(node, ast.Assign) or not isinstance(node.value, ast.IfExp):
            return False
        return ast.unparse(node.targets[0]) in (ast.unparse(node.value.body), ast.unparse(node.value.orelse))

    assert places(is_nested) + places(may_assign_itself) == []
