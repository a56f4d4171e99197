"""Travel times as GIS programs, routers and people write them."""

import json
import math

import numpy as np
import pytest

from llrp_bench import InputError, Solution
from llrp_bench.formats.matrices import bulk
from llrp_bench.formats.plausibility import placeholder_notes

# The depot comes first, as a router's reply must then have it.
IDS = ["D", "A", "B", "C"]
SITES = "id,type,demand\nD,depot,\nA,customer,1\nB,customer,1\nC,customer,1\n"
TIMES = np.array([[0, 5, 7, 8], [6, 0, 4, 9], [11, 12, 0, 3], [13, 14, 15, 0]])
EVEN = np.triu(TIMES) + np.triu(TIMES).T
PAIRS = [(IDS[i], IDS[j], int(time)) for (i, j), time in np.ndenumerate(TIMES)]


def square(times=TIMES, corner="", spell=str):
    rows = [[name, *map(spell, row)] for name, row in zip(IDS, times, strict=True)]
    return "".join(",".join(row) + "\n" for row in [[corner, *IDS], *rows])


def pairs(header, row, chosen=PAIRS):
    lines = (
        row.format(a=a, b=b, t=t, i=IDS.index(a) + 1, j=IDS.index(b) + 1) for a, b, t in chosen
    )
    return "\n".join([header, *lines]) + "\n"


def needed(instance):
    """In the order of ``IDS``, less the ways back."""
    return np.roll(instance.travel_times, 1, axis=0)[:, :3].tolist()


VALHALLA = [
    [
        {"from_index": i, "to_index": j, "time": int(time), "distance": 1}
        for j, time in enumerate(row)
    ]
    for i, row in enumerate(TIMES)
]
ARCGIS = "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Total_Kilometers"
FORMS = {
    "qgis square": (square(corner="ID"), None),
    "qneat3": (pairs("origin_id,destination_id,entry_cost,total_cost", "{a},{b},1,{t}"), None),
    "arcgis layer": (pairs(ARCGIS, "9,{a} - {b},{i},{j},1,{t},99"), "min"),
    "arcgis tool": (
        pairs(
            "OriginOID,DestinationOID,DestinationRank,Total_Distance,Total_Time,OriginName,DestinationName",
            "{i},{j},1,99,{t},{a},{b}",
        ),
        "min",
    ),
    "openrouteservice": (pairs("FROM_ID,TO_ID,DURATION_H,DIST_KM", "{a},{b},{t},99"), "h"),
    "r5r": (pairs("from_id,to_id,travel_time_p25,travel_time_p50", "{a},{b},1,{t}"), "min"),
    "r5py": (pairs(",from_id,to_id,travel_time", "0,{a},{b},{t}.0"), "min"),
    "french": (pairs("Départ;Arrivée;Distance (km);Durée (min)", "{a};{b};99;{t}"), "min"),
    "spanish": (pairs("Origen,Destino,Distancia,Tiempo de viaje", "{a},{b},99,{t} min"), "min"),
    "portuguese": (pairs("De,Para,km,Duração\n,,km,s", "{a},{b},99,{t}"), "s"),
    "own header": (pairs("from,to,km,By van (min)", "{a},{b},99,{t}") + "Total,,9,9\n", "min"),
    "clock": (pairs("from,to,time", "{a},{b},0:{t:02}") + "\nSource: OSM, 2024\n", "min"),
    "title": ("Travel times in seconds at 40 km/h\n" + square(), "s"),
    "corner unit": (square(corner="km"), "km"),
    "cell units": (square(spell="{} mins".format), "min"),
    "totals": (square().replace("\n", ",Total\n", 1) + "Total,1,2,3,4\n", None),
    "to from": (square(TIMES.T, "nach / von"), None),
    "arrows": (square(TIMES.T, "From → To ↓"), None),
    "other arrows": (square(TIMES, "To → / From ↓"), None),
    "pivot": (square(TIMES.T, "destination"), None),
    "side caption": ("To," + square(TIMES.T).replace("\n", "\n,").rstrip(","), None),
    "title for rows": ("Rows are destinations\n" + square(TIMES.T), None),
    "time of day": (pairs("from,to,departure time,km", "{a},{b},08:00,{t}"), "km"),
    "other case": (square().lower(), None),
    "unused cells": (
        square().replace(",0", ",x").replace(",11,", ",#REF!,").replace(",6,", ",-1,"),
        None,
    ),
    "osrm": (json.dumps({"distances": EVEN.tolist(), "durations": TIMES.tolist()}), "s"),
    "ors km": (
        json.dumps({"distances": TIMES.tolist(), "metadata": {"query": {"units": "km"}}}),
        "km",
    ),
    "valhalla": (json.dumps({"sources_to_targets": VALHALLA, "units": "kilometers"}), "s"),
    "valhalla short": (json.dumps({"sources_to_targets": {"durations": TIMES.tolist()}}), "s"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(read_texts, form):
    instance = read_texts(SITES, matrix=FORMS[form][0])
    assert (needed(instance), instance.unit) == (TIMES[:, 1:].tolist(), FORMS[form][1])


def test_a_distance_is_not_chosen_over_durations_that_are_hard_to_tell_apart(read_texts):
    with pytest.raises(InputError, match="--column time=HEADER"):
        read_texts(SITES, matrix=pairs("from,to,km,Van (min),Truck (min)", "{a},{b},9,{t},{t}"))


def test_named_columns_of_a_list(read_texts, said):
    matrix = pairs("p,q,minutes,km", "{a},{b},99,{t}")
    instance = read_texts(SITES, matrix=matrix, columns=["from=p", "to=q", "time=km"], speed=60)
    assert needed(instance) == TIMES[:, 1:].tolist()
    assert "'minutes' is not used" in said()


@pytest.mark.parametrize("gap", ["", "null", "inf", "-", "NA", "#N/A", "NaN", "None", "∞"])
@pytest.mark.parametrize(
    "text", [square(), pairs("from,to,time", "{a},{b},{t}")], ids=["square", "list"]
)
def test_a_leg_without_a_road(read_texts, said, text, gap):
    instance = read_texts(SITES, matrix=text.replace(",9\n", f",{gap}\n"))
    assert np.argwhere(np.isinf(instance.travel_times)).tolist() == [[0, 2]]
    assert "no road from A to C" in said()


def test_only_programs_that_leave_out_closed_legs_may_do_so(read_texts):
    some = [pair for pair in PAIRS if pair[2] != 9]
    r5 = pairs("from_id,to_id,travel_time_p50", "{a},{b},{t}", some)
    assert read_texts(SITES, matrix=r5).travel_times[0, 2] == math.inf
    with pytest.raises(InputError, match="no time from A to C"):
        read_texts(SITES, matrix=pairs("from,to,time", "{a},{b},{t}", some))


def test_a_cut_off_square_closes_no_road(read_texts):
    with pytest.raises(InputError, match="line 5: there is no time from C to B"):
        read_texts(SITES, matrix=square()[: square().index(",15")])


@pytest.mark.parametrize(
    "matrix",
    [
        *(
            square(half(EVEN), spell=lambda t, pad=pad: str(t or pad))
            for half in (np.triu, np.tril)
            for pad in ("0", "", "-")
        ),
        ",D,A,B,C\nD,0\nA,5,0\nB,7,4,0\nC,8,9,3,0\n",
        ",A,B,C\nD,5,7,8\nA,,4,9\nB,,,3\n",
        pairs(
            "from,to,time", "{a},{b},{t}", [p for p in PAIRS if IDS.index(p[0]) < IDS.index(p[1])]
        ),
    ],
    ids=range(9),
)
def test_a_triangle_is_mirrored(read_texts, said, matrix):
    assert needed(read_texts(SITES, matrix=matrix)) == EVEN[:, 1:].tolist()
    assert "triangle" in said()


@pytest.mark.parametrize("huge", [999, 99999, 2147483647, 10**9])
def test_a_placeholder_is_named_where_the_plan_uses_it(read_texts, said, huge):
    instance = read_texts(SITES, matrix=square(np.where(TIMES == 9, huge, TIMES)))
    assert f"{huge} from A to C, look like a placeholder" in said()
    [note] = placeholder_notes(instance, Solution([(0, [0, 2]), (0, [1])]))
    assert "from A to C" in note
    assert not list(placeholder_notes(instance, Solution([(0, [0, 1, 2])])))


def test_a_replys_locations_decide_its_order(read_texts):
    rows = [f"{line},{10 + at / 10},50" for at, line in enumerate(SITES.splitlines()[1:])]
    sites = "\n".join(["id,type,demand,lon,lat", *rows])
    places = [{"location": [10.001 + at / 10, 50]} for at in (3, 2, 1, 0)]
    reply = {"durations": TIMES[::-1, ::-1].tolist(), "sources": places, "destinations": places}
    assert needed(read_texts(sites, matrix=json.dumps(reply))) == TIMES[:, 1:].tolist()
    with pytest.raises(InputError, match="within 10 km of D"):
        read_texts(
            sites.replace("10.0,", "9.0,").replace(",50", ",51").replace("10.3", "8"),
            matrix=json.dumps(reply),
        )


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"durations": TIMES[:3, :3].tolist()}, "times for 3 places, and there are 4 sites"),
        ({"durations": [[0, 1], [1]]}, "rows of equal length"),
        ({"durations": (-TIMES).tolist()}, "from A to B is negative"),
        ({"code": "TooBig", "message": "Too many table coordinates"}, "Too many table"),
        ({"rows": []}, "not recognised"),
    ],
    ids=range(5),
)
def test_bad_replies(read_texts, reply, message):
    with pytest.raises(InputError, match=message):
        read_texts(SITES, matrix=json.dumps(reply))


LIST = pairs("from,to,time", "{a},{b},{t}")


@pytest.mark.parametrize(
    "text",
    [
        *(text for text, _ in FORMS.values() if "\n" in text),
        *(
            square().replace("12,0,3", cells)
            for cells in (
                "-,-,3",
                "null,null,-null",
                "NA,NA,1NA",
                ",,3",
                "12,0",
                "12,0,3,4",
                "12,0,-3",
                "1_2,0,3",
                '"1,5",0,3',
                "12,0,1e20",
                "12 # a,0,3",
            )
        ),
        square().replace("\nB", '\n"B"').replace("\nC", '\n"E\nF",1,1,1,1\nC'),
        square().replace("\nB", "\nA"),
        square().replace(",", ";").replace(";15", ";1.500"),
        square().replace(",", ";").replace(";15", ";1.500").replace(";14", ";1,4"),
        *(
            LIST.replace("B,C,3", row)
            for row in ("B,C,null", "B,C", "B,C,x", "B,C,-3", "B,C,3,5", "B,,3")
        ),
        *(LIST.replace("B,C,3", row) for row in ("B,E,3", '"B", C ,"3,5"', "B,C,1e20", "B,C,True")),
        *(LIST + row for row in ("A,B,5\n", "A,B,4\n", "# end\n", "\n\nE,A,1\n", '"E\nF",A,1\n')),
        LIST.replace("\n", "\n\n").replace("B,C,3", "B,E,3"),
        LIST.replace(",", ";").replace(";15", ";1.500"),
        LIST.replace(",", ";").replace(";15", ";1.500").replace(";14", ";1,4"),
    ],
    ids=lambda _: "",
)
def test_reading_in_bulk_gives_what_single_rows_give(read_texts, notes, monkeypatch, text):
    def outcome():
        notes.clear()
        try:
            return needed(read_texts(SITES, matrix=text)), len(notes)
        except InputError as error:
            return str(error)

    by_rows = outcome()
    for name, size in (("LARGE", 0), ("BLOCK", 40), ("_TAIL", 10)):
        monkeypatch.setattr(bulk, name, size)
    assert outcome() == by_rows


@pytest.mark.parametrize("as_list", [False, True])
def test_a_long_read_reports_its_progress(read_texts, as_list):
    ids = [f"site {number}" for number in range(330)]
    sites = "id,depot,demand\n" + "".join(f"{name},{name == ids[0]},1\n" for name in ids)
    rows = [f"{a},{b},1" for a in ids for b in ids] if as_list else [a + ",1" * 330 for a in ids]
    header, shares = "from,to,time" if as_list else ",".join(["", *ids]), []
    read_texts(sites, matrix="\n".join([header, *rows]), progress=lambda _, s: shares.append(s))
    assert len(shares) > 1 and shares == sorted(shares) and shares[-1] == 1
