"""The user's YAML files, as editors and shells save them."""

import pytest

from llrp_bench.experiment.algorithms import load_algorithm
from llrp_bench.tuning.space import read_space

CONFIG = "# Réglé.\r\n_target_: dealer.Dealer\r\nfault: é\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_marked_encoding_is_read(command, project, encoding):
    (project / "conf/algorithm/own.yaml").write_bytes(CONFIG.encode(encoding))
    (project / "conf/algorithm/top.yaml").write_bytes(
        "# @package _global_\nalgorithm: {_target_: dealer.Dealer, pause: 2}".encode(encoding)
    )
    (project / "space.yaml").write_bytes("fault: [é]".encode(encoding))
    assert load_algorithm("own").build().fault == "é"
    assert load_algorithm("top").build().pause == 2
    assert read_space(project / "space.yaml") == {"fault": ["é"]}
    assert "Réglé." in command("list").stdout


def test_a_code_page_is_refused_with_the_file_and_line(command, project):
    (project / "conf/algorithm/own.yaml").write_bytes(CONFIG.encode("cp1252"))
    done, listed = command("algorithm=own"), command("list")
    assert done.returncode == 2 and "own.yaml, line 1: this is not valid utf-8" in done.stderr
    assert listed.returncode == 0 and "Cannot be used" in listed.stdout


def test_the_ending_yml_is_explained(command, project):
    (project / "conf/algorithm/own.yml").write_text(CONFIG, "utf-8")
    done = command("algorithm=own")
    assert done.returncode == 2 and "rename conf/algorithm/own.yml to own.yaml" in done.stderr
