import pytest
from hypothesis import given
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats.coordinates import parse_angle, parse_position, position_warning
from tests.io.builders import TERRITORY

# 8 + 51/60 + 59.67/3600 = 8.866575, and 13 + 17/60 + 46.32/3600 = 13.2962.
LUANDA = pytest.approx((-8.8666, 13.2962), abs=3e-5)


@pytest.mark.parametrize(
    "text",
    [
        "8°51'59,67\"S",
        "08º51′59.67″ S",
        "S 8 51.995",
        "8.8666S",
        "−8.8666",
        "–8,8666°",
        "8° 51’ 59.67’’ Sul",
        "-8:51:59.67",
        "8d51m59.67sS",
        "8.8666 s",
        "－８．８６６６",
        "-8.8666 S",
        "-8.8666E+00",
        "8.8666 O",
        "W8.8666",
    ],
)
def test_spellings_of_one_angle(text):
    assert parse_angle(text).value_deg == pytest.approx(-8.8666, abs=3e-5)


def test_a_minus_before_zero_degrees_is_kept():
    assert parse_angle("-0°30'").value_deg == -0.5


def test_a_small_s_after_minutes_is_seconds():
    assert parse_angle("8d30m36s").value_deg == pytest.approx(8.51)


@pytest.mark.parametrize(
    "text",
    [
        "-8.8666, 13.2962",
        "-8.8666,13.2962",
        "-8.8666 13.2962",
        "-8.8666\t13.2962",
        "(−8.8666; +13.2962)",
        "-8,8666; 13,2962",
        "-8,8666, 13,2962",
        "-8,8666 13,2962",
        "-8,8666,13,2962",
        "8.8666S 13.2962L",
        "8.8666S13.2962E",
        "13.2962 E, 8.8666 S",
        "E 13 17.772 S 8 51.995",
        "8°51'59,67\"S 13°17'46,32\"E",
        "8°51'59.67\"S,13°17'46.32\"E",
        "-8 51 59.67 13 17 46.32",
        "8.8666° Sul, 13.2962° Leste",
        "lon: 13.2962, lat: -8.8666",
        "Latitude -8.8666 Longitude 13.2962",
        "POINT (13.2962 -8.8666)",
    ],
)
def test_spellings_of_a_pair(text):
    assert parse_position(text) == LUANDA


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a latitude and a longitude"),
        ("Luanda", "not a latitude and a longitude"),
        ("-8.8666", "not a latitude and a longitude"),
        ("8°51'59\"S", "not a latitude and a longitude"),
        ("-8.8, 13.2, 100", "not a latitude and a longitude"),
        ("nan, inf", "not a latitude and a longitude"),
        ("-8,5", "more than one way"),
        ("-8,5,13", "more than one way"),
        ("95, 13", "Latitude 95 is outside"),
        ("-8, 190", "Longitude 190 is outside"),
        ("8°61'S 13°10'E", "60 or more"),
        ("-8.8 N, 13.2 E", "contradicts"),
        ("8.8 S, 13.2 N", "one of E and W"),
    ],
)
def test_a_bad_pair_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_position(text)


@pytest.mark.parametrize(
    ("lat", "lon", "cause"),
    [(8.8666, 13.2962, "minus sign"), (13.2962, -8.8666, "are probably swapped"), (-8.8666, -13.2962, "longitude")],
)
def test_a_likely_slip_is_named(lat, lon, cause):
    warning = position_warning(lat, lon, TERRITORY)
    assert cause in warning
    assert "-8.8666, 13.2962" in warning


@pytest.mark.parametrize(("lat", "lon"), [(-8.8666, 13.2962), (38.72, -9.14)])
def test_no_warning_inside_the_territory_or_when_no_slip_explains_it(lat, lon):
    assert position_warning(lat, lon, TERRITORY) == ""


def spelled(hundredths, letters, style, mark):
    """An angle given in hundredths of a second of arc."""
    degrees, rest = divmod(abs(hundredths), 360_000)
    sign, letter = ("-", letters[1]) if hundredths < 0 else ("", letters[0])
    return [
        f"{hundredths / 360_000:.7f}",
        f"{abs(hundredths) / 360_000:.7f}{letter}",
        f"{degrees}°{rest // 6000:02}'{rest % 6000 / 100:05.2f}\"{letter}",
        f"{letter} {degrees} {rest / 6000:.5f}",
        f"{sign}{degrees}º {rest // 6000}′ {rest % 6000 / 100:.2f}″",
    ][style].replace(".", mark)


@given(
    lat=st.integers(-90 * 360_000, 90 * 360_000),
    lon=st.integers(-180 * 360_000, 180 * 360_000),
    style=st.integers(0, 4),
    mark=st.sampled_from(".,"),
    separator=st.sampled_from([", ", ";", " ", "\t", " / "]),
    east_west=st.sampled_from(["EW", "LO"]),
)
def test_a_formatted_position_comes_back(lat, lon, style, mark, separator, east_west):
    text = spelled(lat, "NS", style, mark) + separator + spelled(lon, east_west, style, mark)
    assert parse_position(text) == pytest.approx((lat / 360_000, lon / 360_000), abs=2e-7)


@given(st.text() | st.text("0123456789 .,;-°'\"NSEWO", max_size=24))
def test_any_text_gives_a_position_on_earth_or_an_input_error(text):
    try:
        lat, lon = parse_position(text)
    except InputError as error:
        assert str(error)
    else:
        assert abs(lat) <= 90 and abs(lon) <= 180
