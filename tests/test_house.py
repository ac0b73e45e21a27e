"""The layout that docs/architecture.md describes."""

import ast
from graphlib import TopologicalSorter

from helpers import ROOT

ORDER = [
    {"version", "errors", "limits", "model", "memo", "locations"},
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
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "rudrico").rglob("*.py")
}
# Documented names of the standard library and of lxml.
NOT_PRIVATE = {"_asdict", "_fields", "_replace", "_exit", "_Element"}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "rudrico":
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield (
                    inner
                    if inner in MODULES
                    else node.module
                    if node.module in MODULES
                    else "rudrico.__init__"
                )


def test_imports_point_only_upwards_and_make_no_circle():
    def level(module):
        return next(number for number, names in enumerate(ORDER) if module.split(".")[1] in names)

    graph = {name: set(imports(tree)) for name, tree in MODULES.items()}
    assert [(name, other) for name, own in graph.items() for other in own if level(other) > level(name)] == []
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_module_touches_anothers_private_names():
    found = []
    for name, tree in MODULES.items():
        nodes = list(ast.walk(tree))
        own = {
            n.attr
            for n in nodes
            if isinstance(n, ast.Attribute)
            and ast.unparse(n.value) == "self"
            and isinstance(n.ctx, ast.Store)
        }
        own |= {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
        own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        used = {n.attr for n in nodes if isinstance(n, ast.Attribute)} - own
        used |= {alias.name for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names}
        found += [
            (name, each) for each in used - NOT_PRIVATE if each.startswith("_") and not each.endswith("__")
        ]
    assert found == []
