"""The files in ``records/`` were written by past releases. Add to them, and never change one."""

import json
import os
import random
import shutil
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import get_args

import pytest

from llrp_bench import InputError
from llrp_bench.experiment.record import (
    DamagedRecordError,
    NewerRecordError,
    Record,
    Status,
    read_record,
)
from llrp_bench.experiment.store import Store, read_records, record_path

SAMPLES = Path(__file__).parent / "records"
OK = SAMPLES / "format1-ok.json"


def test_every_sample_is_read_in_full():
    assert {record.status for record in read_records(SAMPLES)} == set(get_args(Status))
    for path in SAMPLES.iterdir():
        stored, record = json.loads(path.read_text()), read_record(path)
        del stored["format"]
        assert {name: getattr(record, name) for name in stored} == stored


def test_every_field_survives_writing(tmp_path):
    changed = {"error": {"message": "é"}, "best_known": 1.5, "proven_optimal": True}
    changed |= {"proven_infeasible": True, "last_solution": {}, "statistics": {"a": 1}}
    record = replace(read_record(SAMPLES / "format1-ok-with-bound-and-features.json"), **changed)
    blank = Record(instance="", algorithm="", seed=-1, status="failed", seconds=0)
    assert all(getattr(record, f.name) != getattr(blank, f.name) for f in fields(Record))
    (tmp_path / "r.json").write_text(record.to_json())
    assert read_record(tmp_path / "r.json") == record


def test_the_objective_of_a_released_record_is_its_latency():
    record = read_record(OK)
    assert record.objective == record.latency and record.lower_bound is None


def test_a_failure_does_not_replace_what_another_sweep_has_just_saved(tmp_path):
    path, ours, theirs = record_path("a", "i", 0, "0" * 16), Store(tmp_path), Store(tmp_path)
    assert theirs.save(path, read_record(OK))
    assert not ours.save(path, read_record(SAMPLES / "format1-timeout.json"))
    assert ours.find(path, print) == read_record(OK) == read_records(tmp_path)[0]


def test_added_fields_are_passed_over_and_a_newer_format_is_refused(tmp_path):
    path = tmp_path / "r.json"
    path.write_text(json.dumps(json.loads(OK.read_text()) | {"later": 1}))
    assert read_record(path) == read_record(OK)
    path.write_text('{"format": 2}')
    with pytest.raises(NewerRecordError, match=r"format 2.*upgrade"):
        read_records(tmp_path, on_damaged=print)


def test_damage_gives_our_own_error_and_no_other(tmp_path):
    rng, content, path = random.Random(0), OK.read_bytes().strip(), tmp_path / "r.json"
    for _ in range(200):
        place = rng.randrange(len(content))
        path.write_bytes(content[:place])
        with pytest.raises(DamagedRecordError, match=r"r\.json"):
            read_record(path)
        path.write_bytes(content[:place] + rng.randbytes(1) + content[place + 1 :])
        with suppress(InputError):
            read_record(path)


@pytest.mark.parametrize(
    "change", [{"latency": None}, {"routes": []}, {"status": "failed"}, {"seconds": float("nan")}]
)
def test_a_record_must_agree_with_itself(tmp_path, change):
    (tmp_path / "r.json").write_text(json.dumps(json.loads(OK.read_text()) | change))
    with pytest.raises(DamagedRecordError):
        read_record(tmp_path / "r.json")


def test_a_folder_gives_each_run_once_and_ignores_other_files(tmp_path):
    name = record_path("a", "i", 0, "0" * 16).name
    for folder, sample in (("a", "failed"), ("b", "ok")):
        (tmp_path / folder).mkdir()
        shutil.copy(SAMPLES / f"format1-{sample}.json", tmp_path / folder / name)
    (tmp_path / "b/loop").symlink_to(tmp_path)
    (tmp_path / "solution.json").write_text('{"latency": 1, "routes": []}')
    (tmp_path / f"._{name}").write_bytes(b"\0\5")
    (tmp_path / "cut.json").write_text('{"format": 1, ')
    damaged = []
    assert read_records(tmp_path, damaged.append) == [read_record(OK)]
    assert len(damaged) == 1 and "cut.json" in str(damaged[0])
    with pytest.raises(DamagedRecordError):
        read_records(tmp_path)


@pytest.mark.parametrize("name", ["../..", "/etc", ".hidden", "a_b & <c>", "é" * 300, ""])
def test_any_name_stays_within_the_folder(tmp_path, name):
    Store(tmp_path / "results").save(record_path(name, name, 0, "0" * 16), read_record(OK))
    assert len(read_records(tmp_path / "results")) == 1


def test_only_abandoned_partial_files_are_removed(tmp_path):
    old, young = (tmp_path / f".{digit * 32}.partial" for digit in "01")
    old.touch()
    young.touch()
    os.utime(old, (0, 0))
    Store(tmp_path)
    assert list(tmp_path.iterdir()) == [young]
