"""Areas of one name: parts of one district, or different districts."""

from pathlib import Path

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore.io.shapes.boundaries import boundaries, joining_notes, propose_parents
from linkcore.io.shapes.reading import read_shapes
from tests.io.builders import geojson

CASE = (Path(__file__).parents[1] / "cases" / "same_name.geojson").read_bytes()


def squares(fields, *rows):
    """A square degree for each row, side by side."""
    features = [(dict(zip(fields, row, strict=True)), shapely.box(n, 0, n + 1, 1)) for n, row in enumerate(rows)]
    return read_shapes(geojson(features), "a.geojson")


def sizes(shapes, name_field, **options):
    return {area.name: area.outline.area for area in boundaries(shapes, name_field, **options)}


def test_the_name_is_the_field_that_tells_the_areas_apart():
    shapes = read_shapes((Path(__file__).parents[1] / "cases" / "boundary_name.geojson").read_bytes(), "a.geojson")
    assert shapes.name_field == "NAM_2"
    assert [area.name for area in boundaries(shapes, shapes.name_field)] == ["Vale", "Serra", "Lago"]


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        ({"name": ["Angola"] * 3}, "DESIG"),
        ({"Província": ["Norte", "Norte", "Sul"]}, "DESIG"),
        ({"ref": ["AO01", "AO02", "AO03"], "ISO": ["AGO", "NAM", "ZMB"], "km2": [1.5, 2, 3]}, "DESIG"),
        ({"type": ["urban", "rural", "mixed"]}, "DESIG"),
        ({"Província": ["Norte", "Sul", "Leste"], "Município": ["Rio", "Mar", "Foz"]}, "Município"),
        ({"NAME_1": ["Norte", "Sul", "Sul"], "NAME_2": ["Rio", "Rio", "Foz"]}, "NAME_2"),
    ],
)
def test_a_field_is_judged_by_its_values_and_its_header(others, expected):
    fields = others | {"DESIG": ["Vale", "Serra", "Lago"]}
    assert squares(list(fields), *zip(*fields.values(), strict=True)).name_field == expected


def test_the_case():
    shapes = read_shapes(CASE, "same_name.geojson")
    found = boundaries(shapes, shapes.name_field)
    assert [(area.name, area.outline.bounds[1]) for area in found] == [("Vale (Norte)", -7), ("Vale (Sul)", -16)]
    assert joining_notes(shapes, "NAME_2") == []


def test_namesakes_that_are_joined_across_a_wide_gap_are_named():
    shapes = read_shapes(CASE, "same_name.geojson")
    assert sizes(shapes, "NAME_2", parents=[]) == {"Vale": 2}
    assert "far apart were joined, because they share a name: “Vale”" in joining_notes(shapes, "NAME_2", parents=[])[0]


@pytest.mark.parametrize(
    "fields",
    [
        ("NAME_2", "NAME_1"),
        ("NAME_2", "GID_1"),
        ("ADM2_PT", "ADM1_PT"),
        ("ADM2_EN", "ADM2_PCODE"),
        ("admin2Name", "admin1Name_pt"),
        ("Município", "Província"),
        ("Nome_Comuna", "Nome do município"),
        ("name", "parentName"),
        ("name", "admin"),
        ("shapeName", "shapeID"),
    ],
)
def test_the_usual_fields_tell_districts_apart_and_their_parts_still_merge(fields):
    rows = [("Vale", "Uíge", 5, 1), ("Vale", "Bié", 7, 2), ("Vale", "UIGE", 5, 3), ("Serra", "Bié", 9, 4)]
    found = boundaries(squares([*fields, "pop", "fid"], *rows), fields[0], "pop")
    expected = [("Vale (Uíge)", 5, 2), ("Vale (Bié)", 7, 1), ("Serra", 9, 1)]
    assert [(area.name, area.population, area.outline.area) for area in found] == expected


@pytest.mark.parametrize("fields", [("NAME_1", "NAME_2"), ("NAME_1", "GID_2"), ("Zona", "Província"), ("name", "id")])
def test_smaller_areas_merge_into_the_one_that_is_named(fields):
    assert sizes(squares(fields, ("Bié", "a"), ("Bié", "b")), fields[0]) == {"Bié": 2}


def test_a_grandparent_is_named_only_where_the_parent_is_not_enough():
    rows = [("Sede", "Vale", "Norte"), ("Sede", "Vale", "Sul"), ("Sede", "Serra", "Sul")]
    shapes = squares(["NAME_3", "NAME_2", "NAME_1"], *rows)
    assert propose_parents(shapes, "NAME_3") == ["NAME_2", "NAME_1"]
    assert list(sizes(shapes, "NAME_3")) == ["Sede (Vale, Norte)", "Sede (Vale, Sul)", "Sede (Serra)"]


@settings(max_examples=30)
@given(st.lists(st.tuples(st.sampled_from(["A", "B", "A (x)"]), st.sampled_from("xyz")), min_size=1, max_size=8))
def test_there_is_an_area_for_each_name_and_parent_and_no_ground_is_lost(rows):
    found = sizes(squares(["NAME_2", "NAME_1"], *rows), "NAME_2")
    assert list(found.values()) == [rows.count(row) for row in dict.fromkeys(rows)]
