"""The installed package runs from any folder, with a user's plug-in and no checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from llrp_bench.datasets.catalogue import all_entries
from support import ROOT, tool
from sweeping import records

PACKAGES = {
    "src/llrp_bench": "llrp_bench",
    "algorithms/llrp_algorithms": "llrp_algorithms",
    "conf": "llrp_bench_conf",
    "instances": "llrp_bench_instances",
}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy, so that building leaves nothing in the checkout."""
    source = tmp_path / "source"
    downloaded = {Path(entry.path).parts[0] for entry in all_entries().values()}
    leftovers = shutil.ignore_patterns("__pycache__", "*.egg-info", ".*")
    for folder in PACKAGES:
        shutil.copytree(ROOT / folder, source / folder, ignore=leftovers)
    for name in downloaded:
        shutil.rmtree(source / "instances" / name, ignore_errors=True)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    return source


def as_wheel(source):
    # The install from a repository checks the build's requirements.
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return next((source / "dist").glob("*.whl"))


def as_repository(source):
    git = (tool("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_repository])
def test_an_install_runs_from_another_folder(project, source, tmp_path, package):
    site = tmp_path / "site"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-compile",
        "--target",
        site,
        package(source),
    )
    for folder, name in PACKAGES.items():
        for file in filter(Path.is_file, (source / folder).rglob("*")):
            assert (site / name / file.relative_to(source / folder)).exists()
    assert list(site.glob("*.dist-info/licenses/LICENSE"))
    env = {**os.environ, "PYTHONPATH": str(site)}
    where = run(sys.executable, "-c", "import llrp_bench_conf as c; print(c.__file__)", env=env)
    assert where.startswith(str(site))
    words = (
        "-m",
        "algorithm=greedy,dealer",
        "instances=[uniform-20,clustered-30]",
        "stop.generations=20",
    )
    run(site / "bin/llrp-bench", *words, env=env)
    assert [record.status for record in records(project)] == ["ok"] * 4
    assert "4 already done" in run(sys.executable, "-m", "llrp_bench", *words, env=env)
