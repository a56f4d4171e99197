"""Headers, rows that are no sites, and which sites are depots."""

import pytest

from llrp_bench import InputError

HEADER = "name,type,x,y,demand\n"
BODY = "A,customer,1,2,4\nB,customer,3,8,6\nD,depot,0,0,\n"
CUSTOMERS = "name,x,y,demand\nA,1,2,4\nB,3,8,6\nC,5,5,1\n"
DEPOTS = "name,x,y\nD,0,0\n"


@pytest.fixture
def clean(read_texts):
    return read_texts(HEADER + BODY)


@pytest.mark.parametrize(
    ("header", "customer", "depot"),
    [
        ("Kundennummer,Standorttyp,Koordinate X,Koordinate Y,Menge in kg", "Filiale", "Lager"),
        ("Nom du client,Catégorie,Coordonnée X,Coordonnée Y,Quantité", "Client", "Dépôt"),
        ("Nombre,Tipo de sitio,Coordenada X,Coordenada Y,Cantidad", "Tienda", "Almacén"),
        ("Código,Tipo,X (m),Y (m),Peso [kg]", "Loja", "Armazém"),
        ("siteName,role,POINT_X,POINT_Y,demand_t", "Village", "Distribution Centre"),
        ("Village name,Função,x,y,Food needed (kg)", "Punto de entrega", "Main depot"),
        ("#,Est entrepôt,x,y,Besoin", "non", "oui"),
        ("id,is_depot,x,y,demand", "0.0", "1.0"),
    ],
)
def test_headers_and_types_in_five_languages(read_texts, clean, header, customer, depot):
    assert (
        read_texts(f"{header}\n" + BODY.replace("customer", customer).replace("depot", depot))
        == clean
    )


@pytest.mark.parametrize(
    "header",
    [
        HEADER + ",,[m],[m],(boxes)\n",
        HEADER + ",,-,-,-\n",
        HEADER + "Einheit,-,km,km,Stk.\n",
        "name,type,Position,,demand\n,,x,y,\n",
        "name,type,Position,,demand\n,,x,y,kg\n",
        "Plan\nname,type,Position,,demand\n,,x,y,\n,,m,m,kg\n",
        "Site,,Position,,Order\nname,type,x,y,demand\n",
    ],
)
def test_headers_of_several_rows(read_texts, clean, header):
    assert read_texts(header + BODY) == clean


@pytest.mark.parametrize(
    "ending",
    [
        *(
            f"{word},,,11\n"
            for word in ("Gesamtergebnis", "Total général", "Suma", "Soma", "TOTAL:")
        ),
        "Total,,,999\n",
        ",,Total,11\n",
        ",,,11\n",
        "Sum,9,15,11\n",
        "All sites,3,5,11\n",
        "Ø,3,5,3.7\n",
        "Average site,3,5,3.7\n",
        "Moyenne,3,5,3.7\n",
        "Total (3 sites),,,11 kg\n",
        "Min,1,2,1\nMax,5,8,6\nMittelwert,3,5,3.67\n",
        "Total,,,11\nPrinted on 3 May\nPage 1 of 1\n",
        "\nERP export\n",
        "Source: ERP, 2024, week 3, north, draft\n",
        "* estimated\n",
    ],
)
def test_totals_and_footers_are_passed_over_with_a_note(read_texts, said, ending):
    assert read_texts(CUSTOMERS + ending, depots=DEPOTS).demands.tolist() == [4, 6, 1]
    assert "line 5" in said() or "line 6" in said()


def test_a_total_above_the_sites(read_texts):
    sites = CUSTOMERS.replace("\n", "\nTotal,9,15,11\n", 1)
    assert read_texts(sites, depots=DEPOTS).customer_ids == ("A", "B", "C")


@pytest.mark.parametrize("row", ["Yhteensä,1,1,11", "Keskiarvo,3,5,3.7", "Total,1,1,12"])
def test_a_last_row_that_may_be_a_total_is_kept_with_a_note(read_texts, said, row):
    assert read_texts(CUSTOMERS + row, depots=DEPOTS).customer_count == 4
    assert "may be a total" in said()


def test_subtotals(read_texts):
    sites = "name,demand\nA,4\nB,6\nNorth Total,10\nC,1\nSouth Total,1\nGrand Total,11\n"
    matrix = ",A,B,C\nA,0,1,1\nB,1,0,1\nC,1,1,0\n"
    depots = "id,at,stock\nD,A,5\nE,B,7\nTotal,,12\n"
    instance = read_texts(sites, depots=depots, matrix=matrix)
    assert (instance.customer_ids, instance.depot_ids) == (("A", "B", "C"), ("D", "E"))


@pytest.mark.parametrize("name", ["Media", "Max", "Total", "Total Express", "Summe", "Source", "m"])
def test_a_site_may_have_such_a_name(read_texts, name):
    assert read_texts(f"{CUSTOMERS}{name},4,4,6\n", depots=DEPOTS).customer_ids[3] == name


def test_a_site_called_total_may_need_as_much_as_the_one_before(read_texts):
    assert (
        read_texts(CUSTOMERS.replace("B,3,8,6", "Total,3,8,4"), depots=DEPOTS).customer_count == 3
    )


def test_a_last_site_without_values_is_no_footer(read_texts):
    with pytest.raises(InputError, match="line 5 has no x"):
        read_texts(CUSTOMERS + "Redhill,,,\n", depots=DEPOTS)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("type", ("depot", "customer", "hub")),
        ("Depot", ("yes", "no", "x")),
        ("depot", ("1", "2", "3")),
        ("Kategorie", ("Lager", "Bauernhof", "")),
        ("category", ("C", "D", "A")),
    ],
)
def test_with_depots_apart_no_column_makes_a_depot(read_texts, said, header, cells):
    lines = zip(CUSTOMERS.splitlines(), (header, *cells), strict=True)
    instance = read_texts("".join(f"{line},{cell}\n" for line, cell in lines), depots=DEPOTS)
    assert (instance.customer_ids, instance.depot_ids) == (("A", "B", "C"), ("D",))
    assert f"'{header}'" in said()


def test_the_column_that_holds_site_types_is_found_by_its_cells(read_texts, clean):
    sites = "name,type,x,y,demand,role\nA,rural,1,2,4,customer\nB,urban,3,8,6,customer\n"
    assert read_texts(sites + "D,urban,0,0,,depot\n") == clean


def test_a_town_that_sites_share_is_not_their_id(read_texts):
    assert read_texts("town,x,y,demand\nUlm,1,2,3\nUlm,2,2,3\n", depots=DEPOTS).customer_ids == (
        1,
        2,
    )


def test_a_first_column_that_names_each_row_comes_before_a_town(read_texts):
    sites = "{},Ort,Kunde,x,y,demand\n7,Ulm,Huber,1,2,3\n"
    assert read_texts(sites.format("Ref"), depots=DEPOTS).customer_ids == ("7",)
    assert read_texts(sites.format(""), depots=DEPOTS).customer_ids == ("Huber",)


def test_every_role_can_be_named(read_texts, clean):
    columns = ["id=a", "type=b", "x=c", "y=d", "demand=E e"]
    assert read_texts("a,b,c,d,e_e\n" + BODY, columns=columns) == clean
    swapped = read_texts(HEADER + BODY, columns={"x": "y", "y": "x"})
    assert swapped.coordinates[0].tolist() == [2, 1]


def test_a_role_may_be_named_for_each_table(read_texts):
    instance = read_texts(
        "id,x,y,demand,a\n1,1,2,3,Ulm\n", depots="id,x,y,b\n1,0,0,Hof\n", columns=["id=a", "id=b"]
    )
    assert instance.customer_ids + instance.depot_ids == ("Ulm", "Hof")


@pytest.mark.parametrize(
    ("sites", "columns", "message"),
    [
        (HEADER + BODY, ["demand=boxs"], "no column 'boxs' among name, type"),
        (HEADER + BODY, ["priorty"], "did you mean 'priority'"),
        (HEADER + BODY, ["priority"], "--column priority=HEADER"),
        (HEADER + BODY, ["time=minutes"], "--column time does not apply"),
        (HEADER + BODY, 3, "columns must map roles to headers"),
        ("name,type,x,y,crates\n" + BODY, None, "--column demand=HEADER"),
        ("name,type,x,y,weight,volume\n" + BODY, None, "--column demand=weight"),
        ("name,type,x,z,demand\n" + BODY, None, "--column y=HEADER"),
        ("name,what,x,y,demand\nA,b,1,2,3\n", None, "--column type=HEADER"),
        (HEADER + BODY.replace("B,", "A,"), None, "--column id=HEADER"),
        (HEADER + BODY.replace(",4\n", ",high\n").replace("6", "low"), None, "--column demand="),
        ("a,b,c,d,e\n" + BODY, None, "--column ROLE=HEADER"),
    ],
    ids=range(12),
)
def test_a_refusal_over_a_column_shows_the_way_out(read_texts, sites, columns, message):
    with pytest.raises(InputError, match=message):
        read_texts(sites, columns=columns)


@pytest.mark.parametrize(
    "text",
    [
        "<?xml version='1.0'?>\n<instance>\n<node id='1' x='2' y='3'/>\n</instance>\n",
        "param n := 3;\nparam demand :=\n1 4\n2 5;\n",
        '{"jobs": [], "vehicles": []}',
        "Dear Ann,\nhere is the name of each depot\nand its demand\nBob\n",
        "3 2 1\n1 2\n3 4\n",
    ],
    ids=range(5),
)
def test_an_unknown_format_is_called_that(read_texts, text):
    with pytest.raises(InputError, match=r"not recognised.*GeoJSON.*Solomon"):
        read_texts(text)
