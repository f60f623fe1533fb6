import re

import pytest
import shapely

from linkcore.errors import InputError
from linkcore.io.shapes.boundaries import boundaries
from linkcore.io.shapes.footprints import read_footprint
from linkcore.io.shapes.reading import read_shapes
from tests.io.builders import gxt, square

FILING = gxt([(-2, square(1, 17, -12)), (-4, square(3, 17, -12))], sat_lon=23, boresight=(17, -12))
# The horizon is where cos(lat) cos(lon) = 6378 / 42164: at 81.3° on the axes, and at 79.94° where the other is 30°.
PARALLEL_30N = [(-79.94, 30), (-40, 30), (0, 30), (40, 30), (79.94, 30)]
PARALLEL_30S = [(lon, -lat) for lon, lat in PARALLEL_30N]


def read(text, **options):
    return read_footprint(text.encode(), "beam.gxt", **options)


def covers(text, *points, level=0):
    outline = read(text).pattern().contours[level].outline
    assert outline.is_valid and shapely.box(-180, -90, 180, 90).covers(outline)
    return [bool(shapely.contains_xy(outline, *point)) for point in points]


@pytest.mark.parametrize(
    "text",
    [
        FILING,
        FILING.replace("=", " =  ").replace(";", " ; ").replace("\n", "   \r\n"),
        FILING.upper(),
        re.sub(r"p(\d)=", lambda match: f"p{int(match[1]) - 1}=", FILING),
        FILING.replace("[B1]\ngain=0\n", "[B1]\n"),
        FILING.replace("[C2]", "[C1]"),
        FILING.replace("n_point=5", "n_point=4").replace("p5=16;-13\n", "").replace("p5=14;-15\n", ""),
    ],
)
def test_the_ways_that_writers_differ(text):
    shapes = read(text)
    assert (shapes.sat_lon_deg, shapes.level_field, shapes.notes) == (23, "gain", ())
    assert [(item.level_db, item.outline.bounds, item.outline.area) for item in shapes.pattern().contours] == [
        (-2, (16, -13, 18, -11), 4),
        (-4, (14, -15, 20, -9), 36),
    ]


@pytest.mark.parametrize(
    ("direction", "peak", "gains", "quantity", "relative"),
    [
        ("E", 0, (-2, -4), "eirp", True),
        ("R", 0, (0, -2), "gt", True),
        ("E", 54, (53.1, 45), "eirp", False),
        ("R", 6, (4, -2), "gt", False),
        ("R", 1.5, (-1, -3), "gt", False),
    ],
)
def test_the_proposed_reading(direction, peak, gains, quantity, relative):
    text = gxt([(gain, square(n)) for n, gain in enumerate(gains, 1)], direction=direction, peak=peak)
    reading = read(text).pattern().reading()
    assert (reading.quantity, reading.relative) == (quantity, relative)


def test_an_open_contour_is_closed_along_the_horizon():
    text = gxt([(-3, PARALLEL_30N)], boresight=(0, 50))
    assert covers(text, (0, 31), (0, 81.2), (0, 81.4), (0, 29)) == [True, True, False, False]
    assert "along the horizon" in read(text).notes[0]


@pytest.mark.parametrize("line", [PARALLEL_30N, PARALLEL_30N[::-1]])
def test_the_side_with_the_boresight_is_covered_even_if_it_is_larger(line):
    points = (0, 31), (0, 29), (81.2, 0), (81.4, 0), (0, -81.2)
    assert covers(gxt([(-3, line)]), *points) == [False, True, True, False, True]


def test_two_open_lines_bound_a_band_and_a_closed_one_a_hole():
    text = gxt([(-3, PARALLEL_30N), (-3, PARALLEL_30S), (-3, square(2, 20))])
    assert covers(text, (0, 0), (-81, 0), (20, 0), (0, 31), (0, -31)) == [True, True, False, False, False]


def test_other_levels_show_the_side_when_there_is_no_boresight():
    assert covers(gxt([(-1, square(2)), (-3, PARALLEL_30N)], boresight=None), (0, 29), (0, 31), level=1) == [
        True,
        False,
    ]
    text = gxt([(-1, PARALLEL_30N), (-3, [(-72.4, 60), (0, 60), (72.4, 60)])], boresight=None)
    assert covers(text, (0, 29), (0, 31)) == [True, False]


def test_with_no_peak_the_smaller_side_is_taken_aloud():
    text = gxt([(-3, PARALLEL_30N)], boresight=None)
    assert covers(text, (0, 29), (0, 31)) == [False, True]
    assert any("smaller side" in note for note in read(text).notes)


def test_an_open_contour_across_the_date_line():
    line = [((lon + 170 + 180) % 360 - 180, lat) for lon, lat in PARALLEL_30N]
    text = gxt([(-3, line)], sat_lon=170, boresight=(-175, 50))
    assert covers(text, (179, 40), (-179, 40), (170, 29), (0, 40)) == [True, True, False, False]


def test_ends_short_of_the_horizon_are_carried_out_to_it():
    text = gxt([(-3, [(-76, 0), (0, 10), (76, 0)])], boresight=(0, 50))
    assert covers(text, (80, 1), (80, -1)) == [True, False]


def test_each_diagram_is_a_layer():
    second = "[COHeader]\nbeam_id=K2\nemi_rcp=R\n[C1]\ngain=-1\np1=0;0\np2=2;0\np3=0;2\n"
    text = FILING + second + "[SAHeader]\n[SR1]\nn_point=3\nP1=0;0\nP2=4;0\nP3=0;4\n"
    shapes = read(text)
    assert shapes.layers == ("Beam K1 E", "Beam K2 R", "Service area")
    assert "Only “Beam K1 E”" in shapes.notes[0]
    assert read(text, layer="Beam K2 R").pattern().contours[0].outline.area == 2
    with pytest.raises(InputError, match="service area, which has no levels"):
        read(text, layer="Service area").pattern()
    service = read_shapes(text.encode(), "beam.gxt", layer="Service area")
    assert (service.level_field, boundaries(service, service.name_field)[0].outline.area) == (None, 8)


def test_a_missing_contour_is_noted():
    assert "announces 2 contours, but has 1" in read(FILING.partition("[C2]")[0]).notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FILING.partition("p4=14")[0], "should have 5 points, but has 3"),
        (FILING.replace("p2=18;-13\n", ""), "lacks point 2"),
        (FILING.replace("p2=18;-13", "p2=18"), "Line 18"),
        (FILING.replace("p2=18;-13", "p2=18;-93"), "Line 18"),
        (FILING.replace("gain=-2", "gain=x"), "“x” is not a number"),
        (FILING.replace("gain=-2\n", ""), r"\[C1\] in line 14 has no gain"),
        (FILING.replace("[C2]\n", ""), "given twice"),
        (gxt([(-3, PARALLEL_30N)]).replace("long_nom=0\n", ""), "no long_nom"),
        (gxt([(-3, PARALLEL_30N)], sat_lon=40), "Check long_nom"),
    ],
)
def test_a_damaged_file_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
