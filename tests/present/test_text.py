import math
from collections import Counter

import pandas as pd
import pytest

from linkcore.io.formats.export import to_csv, to_json
from linkcore.present import values
from linkcore.present.glossary import columns_by_study
from linkcore.present.site_markers import label_sides


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (values.availability, 99.6999, "99.69 %"),
        (values.availability, 99.7, "99.70 %"),
        (values.availability, 99.998, "≥ 99.998 %"),
        (values.availability, 94.9, "< 95 %"),
        (values.availability, math.nan, "–"),
        (values.margin, -0.03, "−0.03 dB"),
        (values.margin, -0.001, "−0.0 dB"),
        (values.margin, math.nan, "–"),
        (values.downtime, 99.7, "26 h"),
        (values.downtime, 99.99, "53 min"),
        (values.downtime, math.nan, "–"),
        (values.share, 99.99, "99.9 %"),
        (values.share, 0.01, "< 0.1 %"),
    ],
)
def test_rounding_never_hides_a_miss(show, value, text):
    assert show(value).replace("\u00a0", " ") == text


def test_text_stays_text_in_exports():
    table = pd.DataFrame({"name": ["=1+1", "Uíge"], "margin_db": [-1.5, math.nan]})
    assert to_csv(table) == "name,margin_db\n'=1+1,-1.5\nUíge,\n"
    assert '"margin_db": null' in to_json(table)


def test_a_label_moves_off_its_neighbour():
    assert label_sides([0, 40], [0, 0], ["Luanda", "Caxito"]) == ["middle left", "middle right"]


def test_no_column_is_defined_twice():
    names = Counter(name for columns in columns_by_study().values() for name in columns)
    assert [name for name, count in names.items() if count > 1] == []


def test_a_label_takes_the_side_with_fewest_dots_of_a_crowd():
    inland = [(x, y) for x in range(0, 100, 5) for y in range(-40, 40, 5)]
    assert label_sides([0], [0], ["Luanda"], dots_px=inland) == ["middle left"]
