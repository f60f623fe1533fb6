"""Registers whose kinds stand only in their names, or that have a column for each year."""

import pytest

from linkcore import InputError
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.coverage.words import meaning_lines
from linkcore.studies.programme.price_files import read_price_file


def read(angosat, header, *rows):
    placed = [f"{row};-12,{index + 1};16" for index, row in enumerate(rows)]
    return read_list(angosat, "\n".join([f"{header};lat;lon", *placed]).encode(), "list.csv")


def test_with_no_column_of_kinds_the_names_tell_them_and_the_rest_are_counted(angosat):
    names = "Hospital Geral do Huambo", "Escola Primária 12", "Posto da Escola", "Caála General Hospital", "Bailundo"
    listed = read(angosat, "name", *names)
    assert listed.sites["suggested_profile"].tolist() == ["hospital", "school", "post", "hospital", ""]
    assert "1 row has no kind. Treated as: Health post." in meaning_lines(listed, angosat)


@pytest.mark.parametrize("header", ["hospital_name", "Hospital", "Nome do hospital"])
def test_a_column_of_hospitals_names_makes_the_rows_hospitals(angosat, header):
    assert read(angosat, header, "Américo Boavida").sites.loc[0, ["name", "suggested_profile"]].tolist() == [
        "Américo Boavida",
        "hospital",
    ]


def test_the_latest_of_dated_columns_is_taken_and_its_rivals_are_named(angosat):
    listed = read(angosat, "Nome;Estado 2019;Estado 2024;Alunos 2019;Alunos 2024", "A;Em construção;Funcional;0;250")
    assert listed.sites.loc[0, ["excluded", "population"]].tolist() == ["", 250]
    assert all(f"not from “{header}”" in " ".join(listed.notes) for header in ("Estado 2019", "Alunos 2019"))
    assert read(angosat, "Nome;Pop 2014;Pop 2024", "A;10;20").sites["population"].tolist() == [20]
    prices = read_price_file(angosat, b"item,price 2023,price 2026\nmodem,900,1100\n", "prices.csv")
    assert prices.changes["programme.prices.modem"]["base"] == 1100


@pytest.mark.parametrize("works", ["Em obras", "Em reabilitação", "Under renovation"])
def test_existing_beside_building_works_is_no_link(angosat, works):
    assert read(angosat, "Nome;Situação", "A;Existente", f"B;{works}").sites["excluded"].tolist() == ["", ""]


def test_a_currency_named_in_a_prices_source_is_not_read_as_dollars(angosat):
    with pytest.raises(InputError, match="suggests one other than US dollars"):
        read_price_file(angosat, "item;preço;fonte\nmodem;450000;Cotação em Kz\n".encode(), "prices.csv")
