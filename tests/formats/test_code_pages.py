import pytest

from instance_writers import write_xlsx
from llrp_bench import read_solution


def sites(names):
    return "id;type;demand\n" + "".join(f"{name};customer;1\n" for name in names) + "D;depot;\n"


def matrix(names):
    ids = [*names, "D"]
    return ";".join(["", *ids]) + "\n" + "".join(name + ";1" * len(ids) + "\n" for name in ids)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1254", "İzmir Şişli Kadıköy Muğla Çanakkale"),
        ("cp1254", "Iğdır Ağrı Şırnak Gümüşhane"),
        ("cp1254", "Eskişehir Ankara"),
        ("cp1254", "Aydın Bursa"),
        ("cp1250", "Győr Pécs Hódmezővásárhely Gödöllő"),
        ("cp1250", "Győr Szeged"),
        ("cp1250", "Balatonfűzfő Kőszeg"),
        ("cp1250", "Plzeň Třebíč Děčín Žďár"),
        ("cp1250", "Braşov Timişoara Bacău"),
        ("cp1250", "Nový Bor"),
        ("cp1250", "Čakovec Đakovo Varaždin"),
        ("iso8859_2", "Świnoujście Elbląg Łódź"),
        ("cp1257", "Rīga Liepāja Cēsis Ķekava"),
        ("cp1257", "Klaipėda Šiauliai Panevėžys"),
        ("cp1252", "Guimarães Camões Évora"),
        ("cp1252", "Genève Besançon Nîmes Brûlon"),
        ("cp1252", "Cefalù Forlì"),
        ("cp1252", "Tromsø Bodø Ærø"),
        ("cp1252", "Þórshöfn Ísafjörður Reykjavík"),
        ("cp1252", "Coruña Logroño"),
        ("cp1253", "Αθήνα Θεσσαλονίκη Πάτρα Ηράκλειο Λάρισα"),
    ],
)
def test_names_come_out_whole(read_texts, page, names):
    names = names.split()
    instance = read_texts(sites(names).encode(page), matrix=matrix(names).encode(page))
    assert list(instance.customer_ids) == names


# Alone, these bytes are more likely the French Crèvecoeur.
NAMES = ["Crčvecoeur", "Brno"]


@pytest.mark.parametrize("pages", [("utf-8", "cp1250"), ("cp1250", "utf-8"), ("cp1250", "utf-16")])
def test_a_file_in_unicode_tells_the_code_page_of_another(read_texts, pages):
    instance = read_texts(sites(NAMES).encode(pages[0]), matrix=matrix(NAMES).encode(pages[1]))
    assert list(instance.customer_ids) == NAMES


def test_a_workbook_and_an_instance_tell_it_too(read_texts, save, tmp_path):
    book = write_xlsx(tmp_path / "a.xlsx", S=[row.split(";") for row in sites(NAMES).splitlines()])
    instance = read_texts(book, matrix=matrix(NAMES).encode("cp1250"))
    plan = save("plan.csv", "route;customer\n1;Brno\n1;Crčvecoeur\n".encode("cp1250"))
    assert read_solution(plan, instance, notify=len).routes[0].customers == (1, 0)
