"""Imports point one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import sage_ellipdiff

PACKAGE = Path(sage_ellipdiff.__file__).parent
LAYERS = ["_sage", "runtime", "modular", "fields", "curve", "solvers", "boundary"]  # the public modules lie above


def imports():
    """Return the modules that each one imports, wherever in it the statement stands."""
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        name = path.relative_to(PACKAGE).with_suffix("").parts
        graph[name] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = (*name[: -node.level], *filter(None, (node.module or "").split(".")))
                is_folder = PACKAGE.joinpath(*target).is_dir()
                graph[name] |= {(*target, alias.name) for alias in node.names} if is_folder else {target}
    return graph


def layer(name):
    return LAYERS.index(name[0]) if name[0] in LAYERS else len(LAYERS)


def test_no_import_points_up():
    assert [(name, other) for name, others in imports().items() for other in others if layer(other) > layer(name)] == []


def test_no_imports_form_a_circle():
    graph = imports()
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_the_first_release_path_of_the_term_classes(A):
    from sage_ellipdiff.terms.term import Term, Theta

    assert isinstance(A.hyper(2), Term) and isinstance(A.theta(2, 0), Theta)


def test_version_and_signature():
    import inspect

    assert f'version="{sage_ellipdiff.__version__}"' in (Path(__file__).parent.parent / "setup.py").read_text()
    assert list(inspect.signature(sage_ellipdiff.EllipticDifferenceAlgebra).parameters) == ["E", "delta", "names"]
