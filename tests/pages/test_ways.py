"""Loading fibre and a service's area on the Programme page, and comparing the ways."""

import pandas as pd
import pytest

import linkcore
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.programme.settings import is_as_asked

pytestmark = pytest.mark.filterwarnings("ignore::linkcore.InputWarning")

LIST = upload_of("list.csv", b"name,lat,lon\nAlfa,-12.31,16.21\nBravo,-11.62,17.43\n")
NODES = upload_of("nodes.csv", b"lat,lon,medium\n-12.3102,16.21,fiber\n-11.6202,17.43,microwave\n")
ROUTE = upload_of("route.csv", b'id,wkt\n1,"LINESTRING (17 -11.62, 18 -11.62)"\n')
AREA = upload_of("area.csv", b'id,wkt\n1,"POLYGON ((16 -13, 17 -13, 17 -12, 16 -12, 16 -13))"\n')


def captions(app):
    return " ".join(caption.value for caption in app.caption).replace("\\", "")


def test_nodes_are_loaded_and_then_a_route_is_added(show, angosat):
    app = show("programme", edited(angosat, {"uploads.fibre": NODES}), site_list=LIST, programme_step="needs")
    work = app.session_state["workspace"]
    assert "Set aside as not fibre: 1" in captions(app) and "of new fibre: 1 of 2" in captions(app)
    assert not work.scenario.programme.fibre_lat_deg
    app.button(key="use_fibre_0").click().run()
    assert work.scenario.programme.fibre_lat_deg == (-12.3102,) and "fibre" not in work.scenario.uploads
    work.edit("test", {"uploads.fibre": ROUTE})
    app.run().button(key="use_fibre_0").click().run()
    assert "only at a node" in captions(app) and "of new fibre: 1 of 2" in captions(app)
    app.toggle(key="field_programme.fibre_anywhere").set_value(True).run()
    assert "of new fibre: 2 of 2" in captions(app)
    app.button(key="no_fibre").click().run()
    assert work.scenario.programme == angosat.programme


def test_switching_anywhere_on_and_off_leaves_a_programme_as_it_was_asked_for(show, angosat):
    with_route = edited(angosat, {"programme.fibre_routes_wkt": "LINESTRING (17 -11.62, 18 -11.62)"})
    kept = linkcore.plan(with_route, pd.DataFrame({"name": ["Alfa"], "lat": [-12.31], "lon": [16.21]}))
    app = show("programme", kept, programme_step="needs")
    for is_on in (True, False):
        app.toggle(key="field_programme.fibre_anywhere").set_value(is_on).run()
        assert is_as_asked(app.session_state["workspace"].scenario) != is_on


def test_an_area_previews_the_site_that_it_would_cut_off(show, angosat):
    bravo = {"name": "Bravo", "lat_deg": -11.62, "lon_deg": 17.43, "way": "bought"}
    kept = edited(angosat, {"programme.bought": True, "candidates.bravo": bravo, "uploads.bought_area": AREA})
    app = show("programme", kept, programme_step="needs")
    assert any("1 is lost" in element.proto.body and "Bravo" in element.proto.body for element in app.get("html"))
    app.button(key="use_bought_area_0").click().run()
    assert "where it is sold: 0 of 1" in captions(app)


def test_a_wrong_file_is_explained_and_changes_nothing(show, angosat):
    app = show("programme", edited(angosat, {"uploads.bought_area": ROUTE}), site_list=LIST, programme_step="needs")
    assert "There is no polygon" in app.error[0].value and app.headline.startswith("2 of 2")


def test_the_result_answers_why_not_another_way(show):
    app = show("programme", site_list=LIST, programme_step="result", programme_view="ways")
    assert any("low" in title.value and "none is loaded" in title.value for title in app.subheader)
    assert app.dataframe[-1].value["connected_sites"].fillna(-1).tolist() == [2, 2, -1, 2]
