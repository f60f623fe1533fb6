"""The Es/N0 that installers measured, as a list gives it."""

import math

import pytest

from linkcore.io.sites.reading import read_sites


def listed(headers, *cells, **options):
    rows = [f"Site {n};-12,{n};15,5;{cell}" for n, cell in enumerate(cells, 1)]
    return read_sites("\n".join([f"name;lat;lon;{headers}", *rows]).encode(), "list.csv", **options)


@pytest.mark.parametrize(
    ("header", "way"),
    [
        ("Measured Es/N0 down (dB)", "down"),
        ("Measured Es/N0 up (dB)", "up"),
        ("Es/N₀ medido, ida", "down"),
        ("Es/No medido (retorno)", "up"),
        ("EsNo_Rx", "down"),
        ("ESN0 TX", "up"),
        ("Rx Es/N0 at the hub", "up"),
        ("measuredEsN0Forward", "down"),
        ("Es/N0 em céu limpo, ligação ascendente", "up"),
        ("measured_esn0_up_db", "up"),
    ],
)
def test_headings_in_both_languages_give_the_direction(header, way):
    found, other = listed(header, "9,8"), {"down": "up", "up": "down"}[way]
    assert found.sites.at[0, f"measured_{way}_db"] == 9.8
    assert math.isnan(found.sites.at[0, f"measured_{other}_db"])
    assert found.notes == ()


def test_a_heading_with_no_direction_is_what_the_site_receives_and_says_so():
    found = listed("Es/N0 medido", "9,8")
    assert found.sites.at[0, "measured_down_db"] == 9.8
    assert "names no direction" in found.notes[0]


def test_values_as_installers_type_them():
    sites = listed("Measured Es/N0 down", "9,8", "9.8 dB", "-1,5dB", "", "n/a", "98", "-62 dBm", "no lock").sites
    assert sites["measured_down_db"][:3].tolist() == [9.8, 9.8, -1.5]
    assert sites["measured_down_db"][3:].isna().all()
    assert sites["warning"][:5].tolist() == [""] * 5
    for warning, cause in zip(sites["warning"][5:], ["outside -10 to 30 dB", "“dBm”", "not a number"], strict=True):
        assert cause in warning.replace("−", "-")


@pytest.mark.parametrize(
    "header", ["Measured Eb/N0 (dB)", "EbNo medido", "C/N (dB)", "C/N0", "SNR", "Es/N0 in rain", "Es/N0 up/down"]
)
def test_another_quantity_is_named_and_not_used(header):
    found = listed(header, "9,8")
    assert found.sites[["measured_down_db", "measured_up_db"]].isna().all(axis=None)
    assert found.sites.at[0, "excluded"] == ""
    assert [header in note and "was not" in note for note in found.notes] == [True]


def test_another_ratio_that_the_user_insists_on_is_read_with_a_warning():
    found = listed("SNR", "9,8", columns={"esn0_up": "SNR"})
    assert found.sites.at[0, "measured_up_db"] == 9.8
    assert "names another ratio" in found.notes[0]


def test_the_tenders_own_figures_are_no_measurements():
    found = listed("Expected Es/N0 down (dB);Es/N0 mínimo, retorno;Measured Es/N0 down (dB)", "11;10;")
    assert found.sites[["measured_down_db", "measured_up_db"]].isna().all(axis=None)
    assert found.notes == ()


def test_the_latest_of_two_years_is_taken():
    assert listed("Es/N0 down 2027;Es/N0 down 2028", "9;8").sites.at[0, "measured_down_db"] == 8


def test_a_site_that_was_measured_has_its_dish_even_if_the_figure_is_mistyped():
    assert (
        listed("Measured Es/N0 down", "9,8", "98", "", "n/a").sites["excluded"].tolist() == ["existing"] * 2 + [""] * 2
    )
    assert listed("Es/N0 down", "9,8").sites["excluded"].tolist() == [""]
