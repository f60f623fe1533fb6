"""Lists that are swapped or lack their signs, and positions given to rows that were set aside."""

import io

import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats.export import to_csv
from linkcore.io.sites.reading import corrected_list, read_sites
from linkcore.studies.coverage.site_lists import read_list
from tests.io.builders import CLEAN, PLACES, TERRITORY, places

SLIPS = {
    "sign": lambda lat, lon: (-lat, lon),
    "swapped": lambda lat, lon: (lon, lat),
    "swapped_sign": lambda lat, lon: (lon, -lat),
}


def read(text, territory=TERRITORY, **options):
    return read_sites(text.encode(), "sites.csv", territory=territory, **options)


def typed(rows, slip):
    return "name,lat,lon\n" + "".join("{},{},{}\n".format(name, *SLIPS[slip](lat, lon)) for name, lat, lon in rows)


@pytest.mark.parametrize("slip", SLIPS)
@settings(max_examples=8)
@given(st.lists(st.tuples(st.just("A"), st.floats(-18, -6), st.floats(12, 24)), max_size=6))
def test_one_step_undoes_a_slip_of_the_whole_list(slip, more):
    # Luanda fits no other slip, so it settles the rows that fit two.
    rows = [PLACES[0], *more]
    kept, mended = (read(typed(rows, slip), mend=mend) for mend in (False, True))
    assert places(mended) == rows
    assert (set(mended.moves.slip), set(mended.sites.warning), mended.mended) == ({slip}, {""}, True)
    assert list(kept.sites.lat_deg) == list(kept.moves.typed_lat_deg) == [SLIPS[slip](*row[1:])[0] for row in rows]
    assert kept.moves.equals(mended.moves) and not kept.mended


def test_good_rows_and_rows_abroad_stay_where_they_are():
    result = read(CLEAN + "Lisboa,38.72,-9.14\nHuambo,12.77,15.74\nNowhere,,\n", mend=True)
    assert places(result) == [*PLACES, ("Lisboa", 38.72, -9.14), ("Huambo", -12.77, 15.74)]
    # Swapped as well, Huambo would be at 15.74° S 12.77° E.
    assert result.moves[["row", "doubtful"]].to_numpy().tolist() == [[6, True]]


def test_a_swap_that_set_rows_aside_is_mended_too():
    assert places(read("name,lat,lon\nA,13.2E,8.8S\n", mend=True)) == [("A", -8.8, 13.2)]
    far_east = shapely.box(100, 10, 110, 20)
    assert read("name,lat,lon\nA,105,15\n", far_east).sites.empty
    assert places(read("name,lat,lon\nA,105,15\n", far_east, mend=True)) == [("A", 15, 105)]


def test_a_correction_brings_back_only_a_row_that_was_set_aside():
    text = "name,lat,lon,population\nA,-8,13,1\nB,,,20\nC,-8,5,13,2,30\nD,0,0,4\n"
    (a,), (b, c, _d) = read(text).sites.site_id, read(text).rejected.site_id
    result = read(text, corrections={a: (-1, 1), b: (-9, 14), c: (-8.5, 13.2)})
    assert places(result) == [("A", -8, 13), ("B", -9, 14), ("C", -8.5, 13.2)]
    assert (result.corrected, list(result.rejected.name)) == ((3, 4), ["D"])
    assert "typed in" in result.sites.warning[1]
    # The cells of C are shifted, so its 13 is no population.
    assert result.sites.population.fillna(-1).tolist() == [1, 20, -1]
    with pytest.raises(InputError, match="outside"):
        read(text, corrections={b: (-95, 14)})


def test_the_corrected_list_reads_back_as_it_stands():
    text = "Nome;Lat;Long;Tipo\n=A;8,5;13;x\nB;;;y\nC;?;;z\n"
    result = read(text, mend=True, corrections={read(text).rejected.site_id[0]: (-9, 14)})
    again = read(to_csv(corrected_list(result)))
    assert places(again) == [("=A", -8.5, 13), ("B", -9, 14)]
    assert (list(again.rejected.name), list(again.extra["Lat as typed"])) == (["C"], ["8,5", ""])
    assert list(again.sites.site_id) == list(result.sites.site_id)


@pytest.mark.parametrize("slip", ["sign", "swapped_sign"])
def test_the_clinics_with_one_that_is_over_the_border(angosat, shared, slip):
    table = pd.read_csv(shared / "samples" / "health_facilities.csv")
    truth = table[["Lat", "Long"]].dropna().to_numpy()
    table["Lat"], table["Long"] = SLIPS[slip](table["Lat"].copy(), table["Long"].copy())
    found = read_list(angosat, table.to_csv(index=False).encode(), "a.csv", mend=True)
    assert found.sites[["lat_deg", "lon_deg"]].to_numpy().tolist() == truth.tolist()
    assert (len(found.moves), len(found.rejected), found.sites.mistyped.any()) == (1435, 140, False)


def test_a_command_offers_it_and_does_it(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text("name,lat,lon\nCubal,-13.04,14.24\nBailundo,15.87,-12.19\n")
    assert "Give --mend to move them into Angola" in cli("coverage", path).stderr
    result = cli("coverage", path, "--mend", "--format", "csv")
    assert "Row 3 (Bailundo): moved from 15.87, -12.19 to -12.19, 15.87." in result.stderr
    table = pd.read_csv(io.StringIO(result.stdout))
    assert set(table.loc[table["name"] == "Bailundo", "lat_deg"]) == {-12.19}
    assert all("--mend" in cli(command, "--help").stdout for command in ("margins", "plan"))
