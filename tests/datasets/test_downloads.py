import os
import shutil
import socket
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread
from types import SimpleNamespace

import pytest

from llrp_bench import InputError
from llrp_bench.datasets import downloads
from llrp_bench.datasets.catalogue import all_entries
from llrp_bench.datasets.demo import DEMO
from llrp_bench.datasets.instance_sets import load_instance
from support import third_party
from sweeping import write

ENTRY = all_entries()["20-5-1"]
ONE = ("algorithm=greedy", "instances=[20-5-1]", "stop.generations=1")


@pytest.fixture
def no_files(project, tmp_path, monkeypatch):
    monkeypatch.delenv("LLRP_BENCH_DATA")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "_RETRY_PAUSES_SECONDS", (0, 0, 0))


@pytest.fixture
def server(no_files, tmp_path, monkeypatch):
    """Serves one benchmark file on loopback."""
    file = tmp_path / "served" / ENTRY.path
    file.parent.mkdir(parents=True)
    shutil.copyfile(third_party("lrp-instances") / ENTRY.path, file)
    requests, faults = [], []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if faults:
                faults.pop(0)(self)
            else:
                super().do_GET()

        def log_request(self, *_):
            requests.append(self.path)

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "served")) as http:
        Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("LLRP_BENCH_URL", f"http://127.0.0.1:{http.server_port}/")
        yield SimpleNamespace(file=file, requests=requests, faults=faults, root=tmp_path / "served")
        http.shutdown()


def test_a_file_is_downloaded_once_and_again_if_its_copy_is_damaged(command, server, tmp_path):
    assert command(*ONE).returncode == 0
    assert load_instance("20-5-1").customer_count == 20
    assert server.requests == [f"/{ENTRY.path}"]
    [cached] = (tmp_path / "home").rglob("*.dat")
    cached.write_text("cut")
    assert load_instance("20-5-1").customer_count == 20 and len(server.requests) == 2


def test_a_wrong_or_missing_download_is_refused(server, tmp_path):
    server.file.write_bytes(server.file.read_bytes() + b" ")
    with pytest.raises(InputError, match="wrong checksum"):
        load_instance("20-5-1")
    with pytest.raises(InputError, match="not found"):
        load_instance("20-5-2")
    assert not list((tmp_path / "home").rglob("*.dat"))


def test_without_a_network_the_message_says_where_the_file_goes(command, project, no_files):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"data.url=http://127.0.0.1:{deaf.getsockname()[1]}"
        done = command(*ONE, url)
        place = project / "instances" / ENTRY.path
        assert done.returncode == 2 and f"put the file at {place}," in done.stderr
        assert len(done.stderr.splitlines()) == 1
        place.parent.mkdir(parents=True)
        shutil.copyfile(third_party("lrp-instances") / ENTRY.path, place)
        assert command(*ONE, url).returncode == 0


def test_the_checksum_is_checked_wherever_the_file_lies(command, project, no_files):
    write(project, "my data/coord20-5-1.dat", DEMO["uniform-20"].path.read_text())
    done = command(*ONE, "data.folders=[nowhere,my data]")
    assert done.returncode == 2 and "my data/coord20-5-1.dat" in done.stderr
    assert ENTRY.sha256 in done.stderr


def busy(handler):
    handler.send_error(503)


def hangs_up(handler):
    handler.close_connection = True


def cuts_short(handler):
    handler.send_response(200)
    handler.end_headers()
    handler.wfile.write(b"20")


def test_a_download_is_tried_again_after_a_passing_fault(server):
    server.faults += [busy, hangs_up, cuts_short]
    assert load_instance("20-5-1").customer_count == 20 and not server.faults


def test_retries_end_and_a_refusal_gets_none(server):
    server.faults += [busy] * 5
    with pytest.raises(InputError, match="Service Unavailable"):
        load_instance("20-5-1")
    assert len(server.requests) == 4
    server.faults.clear()
    with pytest.raises(InputError, match="not found"):
        load_instance("20-5-2")
    assert len(server.requests) == 5


def test_each_file_comes_from_its_own_repository(server, monkeypatch):
    entry = all_entries()["p01"]
    (server.root / entry.source).parent.mkdir(parents=True)
    shutil.copyfile(third_party("neighbours") / entry.path, server.root / entry.source)
    monkeypatch.setenv("LLRP_BENCH_URL", os.environ["LLRP_BENCH_URL"] + "{source}")
    assert load_instance("p01").customer_count == 50
    assert server.requests == [
        "/fboliveira/MDVRP-Instances/4a7738ccc11d872520e3820a9639c23b4026dda9/dat/p01"
    ]


def test_the_default_address_is_a_pinned_commit_on_github(monkeypatch):
    monkeypatch.delenv("LLRP_BENCH_URL")
    assert downloads.InstanceFiles.from_config().address(ENTRY) == (
        "https://raw.githubusercontent.com/alberto-santini/lrp-instances/"
        f"91aba0cf5a6373e74fca3e39d180a7110ba42994/{ENTRY.path}"
    )


def test_the_variable_names_several_folders_or_one_with_a_colon(no_files, tmp_path, monkeypatch):
    folder = tmp_path / f"a{os.pathsep}b"
    folder.mkdir()
    shutil.copy(third_party("lrp-instances") / ENTRY.path, folder)
    monkeypatch.setenv("LLRP_BENCH_DATA", str(folder))
    assert load_instance("20-5-1").customer_count == 20
    several = ["nowhere", str(third_party("neighbours")), "", str(third_party("lrp-instances"))]
    monkeypatch.setenv("LLRP_BENCH_DATA", os.pathsep.join(several))
    assert [load_instance(name).customer_count for name in ("20-5-1", "CMT1")] == [20, 50]
