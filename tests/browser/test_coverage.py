import io
import json

import pandas as pd
import pytest
import shapely
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def test_the_health_facilities(app, shared):
    app.go("Check sites", "Coverage").press("Upload a list").upload(shared / "samples" / "health_facilities.csv")
    expect(app.page.get_by_text("1,435 sites read. 140 rows set aside.")).to_be_visible()
    assert len(pd.read_csv(io.BytesIO(app.download("Download CSV")))) == 1575
    with app.page.expect_download() as started:
        app.page.locator(".st-key-download_rows_set_aside-csv button").click()
    assert len(pd.read_csv(started.value.path())) == 140
    expect(app.headline).to_have_text(  # the reserve of 1 dB is too much for two hospitals in Cabinda
        "A link can work at 1,433 of 1,435 sites: 2 need more speed than their equipment gives. "
        "Of the file's 1,575 rows, 140 have no usable position."
    )
    app.press("No usable position")
    assert len(pd.read_csv(io.BytesIO(app.download("Download CSV")))) == 1575
    expect(app.press("Next: which to connect, and at what cost").headline).to_contain_text("of 1,435 clinics")


def test_a_place_by_name_and_the_meaning_of_edge(app):
    app.go("Check sites", "Coverage").fill("choice_coverage_place", "mocamedes")
    expect(app.headline).to_contain_text("A link can work at Moçâmedes")
    expect(app.page.locator(".facts")).to_contain_text("Edge, 22 km out")
    expect(app.page.get_by_text("Luanda (3 km) and Cabinda (55 km)")).to_be_visible()


def test_pasted_names_stay_text(app):
    name = "<b>x</b> **y** :red[z] $a$ =1+1"
    app.go("Check sites", "Coverage").press("Paste rows").fill("pasted_rows", f"{name}\t-12\t17\n")
    assert app.headline.inner_text().replace("\u2060", "").startswith(f"A link can work at {name}.")
    expect(app.page.locator(".textpoint text").last).to_contain_text("<b>x</b> **y** :red[z] $a$")


def test_columns_can_be_corrected(app, tmp_path):
    (tmp_path / "odd.csv").write_text("a,b,c\nLobito,-12.36,13.54\nSoyo,-6.13,12.37\n")
    app.go("Check sites", "Coverage").press("Upload a list").upload(tmp_path / "odd.csv")
    expect(app.select("Latitude", "b").select("Longitude", "c").headline).to_contain_text(
        "A link can work at each of the 2 sites, taken one at a time"
    )


def write_boxes(path, boxes):
    features = [
        {"type": "Feature", "properties": about, "geometry": shapely.box(*box).__geo_interface__}
        for about, box in boxes
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_a_footprint_and_boundaries_change_every_page(app, tmp_path):
    footprint = write_boxes(tmp_path / "beam.geojson", [({"eirp": 54}, (11, -12, 16, -4))])
    app.select("Connection", "VSAT forward").go("Scenario", "What-if").go("Import footprints").upload(footprint)
    expect(app.headline).to_contain_text("The file has 1 contour, at 54 dBW.")
    app.press("Use as the EIRP of beam Ku")
    areas = [
        ({"name": "Near", "population": 1000}, (13, -9, 14, -8)),
        ({"name": "Far", "population": 3000}, (20, -9, 21, -8)),
    ]
    app.go("Import boundaries").upload(write_boxes(tmp_path / "areas.geojson", areas)).press("Use these boundaries")
    expect(app.go("By province", "Coverage").headline).to_contain_text(
        "over 50 % of Angola. About 1,000 of 4,000 people live there"
    )
    expect(app.go("Margins").headline).to_contain_text("over 50 %")
