"""Rules for the source as a whole."""

import ast
import re
import sys
import tomllib
from collections import defaultdict
from functools import cache
from importlib.metadata import packages_distributions

import yaml

from support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


@cache
def nodes():
    return [
        (path.relative_to(ROOT), node)
        for folder in ("src", "algorithms")
        for path in sorted((ROOT / folder).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]


def normalised(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_no_two_classes_share_a_name():
    places = defaultdict(list)
    for path, node in nodes():
        if isinstance(node, ast.ClassDef):
            places[node.name.lstrip("_")].append(str(path))
    assert "Instance" in places
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}


def test_all_that_is_imported_is_declared():
    modules = set()
    for _, node in nodes():
        if isinstance(node, ast.Import):
            modules |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    foreign = {name for name in modules - sys.stdlib_module_names if not name.startswith("llrp_")}
    extras = PROJECT["optional-dependencies"]
    for_users = [each for name in extras.keys() - {"test", "dev"} for each in extras[name]]
    declared = set(map(normalised, PROJECT["dependencies"] + for_users))
    providers = packages_distributions()
    assert "yaml" in foreign
    assert {
        name
        for name in foreign
        if declared.isdisjoint(map(normalised, providers.get(name, [name])))
    } == set()


def test_nothing_for_users_needs_a_checkout_or_its_surroundings():
    """The project is not on PyPI either, so a hint names the missing package itself."""
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    shipped = [
        path
        for folder in ("src", "algorithms", "conf")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".yaml", ".txt", ".html") and ".egg-info" not in str(path)
    ]
    assert [path for path in pages + shipped if "../shared" in path.read_text("utf-8")] == []
    extra = re.compile(r"llrp-bench\[|install '?\.\[")
    assert [path for path in shipped if extra.search(path.read_text("utf-8"))] == []


def test_the_citation_is_of_this_release():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    for key in ("version", "license", "authors"):
        assert citation[key] == PROJECT[key]
