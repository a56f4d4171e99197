"""The headers and words that tables of sites may use, as ``header_key`` spells them."""

from llrp_bench.formats.tables.header import Columns

_NAMES = "name site siteid sitename node nodeid code label location locationid locationname place"
_NUMBERS = "number no nr index nom nombre nome naam bezeichnung"
_POINT = {
    "x": "x xcoord xcoordinate coordx xpos posx easting",
    "y": "y ycoord ycoordinate coordy ypos posy northing",
    "latitude": "latitude lat latdeg breitengrad breite latitud",
    "longitude": "longitude lon lng long londeg langengrad lange longitud",
}


def _words(spellings: dict[str, str]) -> Columns:
    return {meaning: tuple(words.split()) for meaning, words in spellings.items()}


SITE_COLUMNS = _words(
    {
        "id": f"id customerid clientid customer customername client {_NAMES} stopid stop "
        + _NUMBERS,
        "type": "type kind role sitetype nodetype locationtype category typ tipo",
        "is_depot": "isdepot depot",
        **_POINT,
        "demand": "demand demands quantity qty load weight volume amount units pallets need "
        "demandkg weightkg ordersize bedarf menge demande quantite demanda",
        "service_time": "servicetime service serviceduration serviceminutes servicemin "
        "servicetimemin servicetimeminutes stoptime dwelltime unloadingtime",
    }
)
DEPOT_COLUMNS = _words(
    {
        "id": f"depotid id depot depotname facility facilityid warehouse hub {_NAMES} {_NUMBERS}",
        "at_customer": "atcustomer at atsite atnode atlocation locatedat customer customerid",
        **_POINT,
    }
)
PAIR_COLUMNS = _words(
    {
        "from": "from fromid origin originid source start fromsite fromnode i von de",
        "to": "to toid destination destinationid dest target end tosite tonode j nach",
        "time": "time traveltime minutes travelminutes traveltimemin traveltimeminutes min mins "
        "duration durationmin drivetime drivingtime seconds hours minuten zeit "
        "distance dist km distancekm miles cost value",
    }
)

# The values of the columns ``type`` and ``is_depot``.
TYPES = _words(
    {
        "customer": "customer customers c client stop delivery demand demandpoint store shop "
        "kunde cliente",
        "depot": "depot depots d candidate candidatedepot warehouse facility hub dc "
        "distributioncentre distributioncenter base lager deposito",
    }
)
FLAGS = _words({"customer": "0 no n false nein falsch non", "depot": "1 yes y true x ja wahr oui"})

TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")

# The titles of a workbook's sheets that stand for --depots and --matrix.
SHEETS = _words(
    {
        "depots": "depots depot candidatedepots warehouses facilities",
        "matrix": "matrix traveltimes traveltime times minutes distances distancematrix timematrix",
    }
)
