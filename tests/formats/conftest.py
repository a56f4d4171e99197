import pytest

from llrp_bench import read_instance


@pytest.fixture
def notes():
    return []


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        if not isinstance(content, str | bytes):
            return content
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.fixture
def read_texts(save, notes):
    """Reads an instance from the texts of its files, or their paths, and collects the notes."""

    def read(sites, **options):
        for role in {"depots", "matrix"} & set(options):
            options[role] = save(f"{role}.csv", options[role])
        options = {"vehicles": 3, "max_depots": 1, "capacity": 1e6} | options
        return read_instance(save("sites.csv", sites), **options, notify=notes.append)

    return read


@pytest.fixture
def said(notes, tmp_path):
    """All notes so far, less the folder, whose name holds the test's."""
    return lambda: "\n".join(notes).replace(str(tmp_path), "")
