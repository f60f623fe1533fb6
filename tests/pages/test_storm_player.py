"""What the stormy day's view sends to the browser."""

import base64
import json
import zlib

import numpy as np

from linkcore.scenario.editing import edited


def sent(app):
    (player,) = (each for each in app.get("bidi_component") if "linkcore_storm" in each.proto.component_name)
    return json.loads(player.proto.json)


def unpacked(text, kind):
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), kind)


def test_the_counts_on_the_line_are_the_states_on_the_map(show):
    app = show("outages", outages_view="storm")
    data = sent(app)
    sites = len(unpacked(data["lat"], "<f4"))
    states = unpacked(data["states"], "u1").reshape(2, 24 * 12, sites)
    assert states[0].any() and (states[1] <= states[0]).all()
    for run, drawn in zip(data["runs"], states, strict=True):
        assert run["counts"] == [(drawn == state).sum(axis=1).tolist() for state in range(3)]
    assert len(unpacked(data["rain"], "u1")) == 24 * 12 * data["grid"]["rows"] * data["grid"]["columns"]
    assert (data["clock"][0], data["clock"][-1]) == ("00:00", "23:55")
    assert "simulated" in app.headline and any("neither a forecast" in line.value for line in app.caption)


def test_the_switch_starts_as_the_plan_has_it(show, angosat):
    assert sent(show("outages", outages_view="storm"))["planned"] == 1
    assert sent(show("outages", edited(angosat, {"outages.second_hub": True}), outages_view="storm"))["planned"] == 2


def test_with_no_working_site_it_says_so(show, angosat):
    app = show("outages", edited(angosat, {"satellite.lon_deg": 150}), outages_view="storm")
    assert "no stormy day to play" in app.headline
