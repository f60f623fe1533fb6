"""Like messages about rows are told once."""

import pytest

from linkcore.api.row_messages import RowMessage, grouped


def test_a_group_has_its_count_an_example_and_every_row():
    messages = [RowMessage(row, f"Posto {row}", "It is missing.", "Lat") for row in (2, 3, 4, 7, 9, 10)]
    assert grouped([*messages, RowMessage(12, "Soyo", "It is missing.", "Long")], "set aside") == [
        "6 rows set aside, such as row 2 (Posto 2), column Lat: It is missing. They are rows 2–4, 7, 9, 10.",
        "Row 12 (Soyo), column Long: It is missing.",
    ]


@pytest.mark.parametrize(
    ("first", "second", "lines"),
    [
        ("“n/d” is not a coordinate.", "“8°51’59”S?” is not a coordinate.", 1),
        ("The position is 34 km outside it.", "The position is 1,034 km outside it.", 1),
        ("moved from 15.87, -12.19 to -12.19, 15.87.", "moved from 9, 1e-05 to -9, 14.", 1),
        ("“x” is not a coordinate.", "“x” is not a number.", 2),
        ("Column pop2020 was not used: “x” is bad.", "Column pop2025 was not used: “x” is bad.", 2),
    ],
)
def test_only_a_value_or_a_number_may_differ(first, second, lines):
    assert len(grouped([RowMessage(2, "A", first), RowMessage(3, "B", second)])) == lines


def test_a_command_groups_what_is_set_aside_doubted_and_moved(cli, tmp_path):
    rows = ["a,,", "b,x,14", "c,y,14", "d,,", "e,15.87,-12.19", "f,14.24,-13.04", "g,-12,15", "h,-13,16"]
    (path := tmp_path / "a.csv").write_text("\n".join(["name,lat,lon,province", *(f"{row},Cabinda" for row in rows)]))

    def groups(*options):
        lines = cli("coverage", path, *options).stderr.splitlines()
        assert not [line for line in lines if line.startswith("Row ")]
        return [line.partition("They are rows ")[2] for line in lines if "They are" in line]

    assert groups() == ["2, 5.", "3, 4.", "6, 7.", "8, 9."]
    assert groups("--mend") == ["2, 5.", "3, 4.", "6, 7.", "6–9."]


def test_the_sample_clinics_without_a_position_take_one_line(cli, shared):
    said = cli("coverage", shared / "samples" / "health_facilities.csv", "--format", "csv").stderr
    assert said.count("The coordinate is missing") == 1
    assert "140 rows set aside, such as row 11" in said
