"""Importing a footprint, and the pages that then show it."""

from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.footprints.importing import using_footprint
from tests.io.builders import gxt, square
from tests.io.shapes.test_contours import CASES, case


def test_a_gt_file_is_proposed_previewed_and_used(show):
    app = show("footprints", footprint=upload_of("beam_GT.gxt", (CASES / "beam_GT.gxt").read_bytes()))
    assert app.headline.startswith("The file has 2 contours, from 1 dB/K to 4 dB/K. It reaches 100 % of Angola")
    assert app.headline.endswith("to 6.2 dB/K.") and "heatmap" in app.figures[0].proto.json
    assert not app.toggle
    next(button for button in app.button if "Use as the G" in button.label).click().run()
    assert "A footprint gives the G/T of beam Ku" in app.title[0].value.replace("\\", "")


def test_relative_levels_wait_for_their_peak(show):
    upload = upload_of(
        "filing.gxt", gxt([(-2, square(9, 17, -12)), (-4, square(12, 17, -12))], boresight=None).encode()
    )
    app = show("footprints", footprint=upload)
    assert app.headline.endswith("Type the level at the peak.")
    assert next(button for button in app.button if "Use as" in button.label).disabled
    app.text_input(key="choice_footprint_peak").set_value("52,0").run()
    assert show("footprints", app.session_state["workspace"].scenario).headline.endswith("of Angola, at 50 dBW.")


def test_other_pages_take_a_footprint(show, angosat):
    changes = using_footprint(angosat, "Ku", "eirp_dbw", case("between.gxt"), None, "between.gxt")
    scenario = edited(angosat, changes | {"territory.grid_step_deg": 0.5})
    assert "Ku EIRP contours" in show("network", scenario).figures[0].proto.json
    editor = show("scenario", scenario, scenario_tab="beams", table_zones="footprints")
    assert editor.text_input(key="field_footprints.ku-eirp.eirp_dbw").value == "51"
    assert "ku-eirp" in show("provinces", scenario, province_kind="zone", province_zone="ku-eirp").headline
