"""A written instance reads back equal, and a damaged file gives an instance or our own error."""

import random
import zipfile
from io import BytesIO

import numpy as np
import pytest

import instance_writers as writers
from instance_writers import named, numbered, random_instance, with_roads
from llrp_bench import InputError, read_instance
from manners import in_any_manner, with_features


def _depots_last(seed):
    instance = random_instance(seed)
    return numbered(instance, 1, instance.customer_count + 1)


def _depots_first(seed, first=1):
    instance = random_instance(seed)
    return numbered(instance, first + instance.depot_count, first)


def _named(seed):
    return named(random_instance(seed, geographic=seed % 2 == 1), seed)


def _roads(seed):
    return with_roads(named(random_instance(seed), seed), seed)


FORMATS = {
    "prodhon": (random_instance, writers.write_prodhon),
    "cordeau": (_depots_last, writers.write_cordeau),
    "lalla_ruiz": (_depots_last, writers.write_lalla_ruiz),
    "akca": (_depots_last, writers.write_akca),
    "schneider": (lambda seed: _depots_first(seed, 0), writers.write_schneider),
    "vrplib": (_depots_first, writers.write_vrplib),
    "explicit": (lambda seed: with_roads(_depots_first(seed), seed), writers.write_vrplib),
    "csv": (_named, writers.write_sites),
    "european": (_named, writers.write_european),
    "xlsx": (_named, writers.write_workbook),
    "square": (_roads, writers.write_square),
    "list": (_roads, writers.write_list),
}
OPTIONAL = ("priorities", "depot_capacities", "opening_costs", "must_open")
SPLINTERS = [
    *(b"-1", b"0", b"nan", b"inf", b"1e999", b"1000000000", b"9" * 5000, b"1.234", b"1,234"),
    *(b",", b";", b"\t", b" ", b"\n", b"\r", b'"', b"\0", b"\xff", b"\xc2\xb2", b"#", b":"),
    *("°".encode(), b" kg", b":30", b"Total", b"POINT (", b"(", b"1h", b"-", b"true", b"{}"),
    *(b"{", b"[", b"null", b"[]", b"EOF", b"DEPOT_SECTION\n", b"depot", b"x", b""),
]


def damage(data, rng):
    lines = data.splitlines(keepends=True) or [b""]
    at, line = rng.randrange(len(data) + 1), rng.randrange(len(lines))
    return rng.choice(
        [
            data[:at],
            data[:at] + rng.choice(SPLINTERS) + data[at + rng.randrange(6) :],
            data[:at] + rng.choice(SPLINTERS) + data[at + rng.randrange(6) :],
            data[:at] + rng.randbytes(1) + data[at + 1 :],
            b"".join(lines[:line] + lines[line + 1 :]),
            b"".join([*lines[:line], rng.choice(lines), *lines[line:]]),
        ]
    )


def damage_inside(archive, rng):
    buffer = BytesIO()
    with zipfile.ZipFile(BytesIO(archive)) as old, zipfile.ZipFile(buffer, "w") as new:
        victim = rng.choice(
            [name for name in old.namelist() if name.startswith(("xl/", "content"))]
        )
        for name in old.namelist():
            new.writestr(name, damage(old.read(name), rng) if name == victim else old.read(name))
    return buffer.getvalue()


@pytest.mark.parametrize("name", FORMATS)
def test_a_written_instance_reads_back_equal(name, tmp_path):
    make, write = FORMATS[name]
    for seed in range(20):
        instance = make(seed)
        assert read_instance(**write(instance, tmp_path), notify=len) == instance, seed


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMATS)
def test_a_damaged_file_gives_an_instance_or_our_own_error(name, tmp_path):
    make, write = FORMATS[name]
    rng, refusals = random.Random(name), []
    for seed in range(5):
        arguments = write(make(seed), tmp_path)
        path = arguments.get("matrix", arguments["source"])
        whole = path.read_bytes()
        for attempt in range(12 if name == "xlsx" else 50):
            harm = damage_inside if name == "xlsx" and attempt % 2 else damage
            path.write_bytes(harm(whole, rng))
            try:
                read_instance(**arguments, notify=len)
            except InputError as error:
                refusals.append(str(error))
    assert len(refusals) > 20
    assert [message for message in refusals if path.name not in message] == []


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_an_instance_written_in_any_manner_reads_back_the_same(first, tmp_path):
    for seed in range(first, first + 50):
        instance = with_features(seed)
        read = read_instance(**in_any_manner(instance, seed, tmp_path), notify=len)
        assert read.customer_ids + read.depot_ids == instance.customer_ids + instance.depot_ids, (
            seed
        )
        assert (read.geographic, read.features) == (instance.geographic, instance.features), seed
        for name in ("customer_times", "depot_times", "demands", "coordinates", *OPTIONAL):
            if (values := getattr(instance, name)) is not None:
                np.testing.assert_allclose(
                    getattr(read, name), values, atol=1e-6, err_msg=str(seed)
                )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("first", range(0, 120, 40))
def test_damage_to_a_file_in_any_manner_gives_an_instance_or_our_own_error(first, tmp_path):
    refusals = 0
    for seed in range(first, first + 40):
        rng, arguments = random.Random(seed), in_any_manner(with_features(seed), seed, tmp_path)
        for role in sorted({"source", "depots", "matrix"} & set(arguments)) * 3:
            whole = arguments[role].read_bytes()
            harm = damage_inside if whole.startswith(b"PK") else damage
            arguments[role].write_bytes(harm(whole, rng))
            try:
                read_instance(**arguments, notify=len)
            except InputError:
                refusals += 1
            arguments[role].write_bytes(whole)
    assert refusals > 40


@pytest.mark.parametrize(
    "name", ["prodhon", "cordeau", "lalla_ruiz", "akca", "schneider", "vrplib", "explicit"]
)
def test_a_cut_off_file_is_never_read_as_another_instance(name, tmp_path):
    make, write = FORMATS[name]
    instance = make(11)
    arguments = write(instance, tmp_path)
    whole = arguments["source"].read_bytes()
    for length in range(len(whole)):
        arguments["source"].write_bytes(whole[:length])
        try:
            read = read_instance(**arguments, notify=len)
        except InputError:
            continue
        assert read == instance, length
