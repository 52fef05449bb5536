"""The import rules: the engine is plain Python, and imports point one way."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
# A part may import those on lower levels. The modules directly in engine/ are below them all.
LEVELS = {
    "tables": 1,
    "topology": 1,
    "network": 1,
    "hazard": 1,
    "damage": 2,
    "hydraulics": 3,
    "fire": 4,
    "analysis": 5,
    "planning": 6,
    "sample": 7,
    "api": 8,
}
ENGINE_FILES = sorted(path.relative_to(ROOT) for path in (ROOT / "engine").rglob("*.py"))
PLUGIN_FILES = sorted(
    path.relative_to(ROOT)
    for pattern in ("compat.py", "plugin.py", "processing/**/*.py", "ui/**/*.py", "install/*.py")
    for path in ROOT.glob(pattern)
)
_TEXTS = "processing.translation"
_DRAWING = ("compat", "engine", _TEXTS, "ui")
_DATA = ("compat", "engine", _TEXTS, "processing.known_fields", "processing.layers")
_WINDOW = ("ui.desktop", "ui.panel")
# What each part may import of the plugin. The first entry that fits a module counts.
MAY_IMPORT = {
    "compat": (),
    "install": ("install", _TEXTS),
    "ui.desktop": (*_DRAWING, "icons", "install", "processing.models"),
    "ui.panel": (*_DRAWING, "icons", "processing.layers.gdal_calls"),
    "ui": _DRAWING,
    "processing.translation": (),
    "processing.layers": _DATA,
    "processing.provider": ("icons", "install", "processing"),
    "processing": ("compat", "engine", "processing", "ui"),
    "plugin": ("compat", "install", "processing.provider", "ui.desktop", "ui.temporal"),
}
# The only parts that may import these.
IMPORTED_ONLY_BY = {
    "processing.algorithms": ("processing.catalogue",),
    "processing.groups": ("processing.algorithms", "processing.groups"),
    **dict.fromkeys(_WINDOW, (*_WINDOW, "plugin")),
}


def imported_by(path):
    package = ".".join(("quakemains", *path.parent.parts))
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".split(".") for alias in node.names)


@pytest.mark.parametrize("path", ENGINE_FILES, ids=str)
def test_imports_point_one_way(path):
    part = path.with_suffix("").parts[1]
    for name in imported_by(path):
        assert not name[0].startswith(("qgis", "PyQt", "osgeo", "processing"))
        assert name[0] != "numba" or path.parts[2] in ("compiled", "walks.py")
        if name[0] == "quakemains":
            assert name[1] == "engine"
            if name[2] != part and name[2] in LEVELS:
                assert LEVELS[name[2]] < LEVELS.get(part, 0), ".".join(name)


def test_the_engine_loads_where_there_is_neither_qgis_nor_numba():
    script = "import sys; sys.modules.update(qgis=None, PyQt5=None, PyQt6=None, numba=None)\n"
    subprocess.run([sys.executable, "-c", script + "import quakemains.engine.api"], check=True)


def module_of(path):
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


def is_in(name, parts):
    return any(f"{name}.".startswith(f"{part}.") for part in parts)


def own_imports(path):
    return [".".join(name[1:]) for name in imported_by(path) if name[0] == "quakemains"]


def test_each_part_of_the_plugin_imports_only_what_it_may():
    wrong = []
    for path in PLUGIN_FILES:
        module = module_of(path)
        allowed = next(parts for part, parts in MAY_IMPORT.items() if is_in(module, [part]))
        for name in own_imports(path):
            users = [parts for part, parts in IMPORTED_ONLY_BY.items() if is_in(name, [part])]
            if not is_in(name, allowed) or not all(is_in(module, parts) for parts in users):
                wrong.append(f"{module} imports {name}")
    assert wrong == []


def test_no_modules_of_the_plugin_import_each_other():
    modules = {module_of(path): path for path in PLUGIN_FILES}
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in own_imports(path)}
        for module, path in modules.items()
    }
    assert set(TopologicalSorter(graph).static_order()) >= modules.keys()  # or a CycleError


def test_the_plugin_avoids_what_breaks_inside_qgis():
    """Qt comes through qgis.PyQt, pyproj crashes on Qt's threads, and a process is a new QGIS."""
    banned = {"PyQt5", "PyQt6", "pyproj", "multiprocessing", "numba", "wntr"}
    used = [(path, name[0]) for path in PLUGIN_FILES for name in imported_by(path)]
    assert [each for each in used if each[1] in banned] == []


def test_the_plugin_uses_no_other_modules_private_names():
    wrong = []
    for path in PLUGIN_FILES:
        names = [name.rpartition(".")[2] for name in own_imports(path)]
        names += [
            node.attr
            for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8")))
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self"
        ]
        wrong += [(path, name) for name in names if name.startswith("_") and name[1] != "_"]
    assert wrong == []
