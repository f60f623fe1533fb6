"""What keeps a very long list quick must leave its results as they are."""

import numpy as np
import pandas as pd

from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.coverage import held_list
from linkcore.studies.coverage.figures import list_map
from linkcore.workspace import new_list


def test_a_file_that_is_checked_as_it_arrives_is_not_read_again(angosat, monkeypatch):
    readings, read_list = [], held_list.read_list
    monkeypatch.setattr(held_list, "read_list", lambda *given, **more: readings.append(1) or read_list(*given, **more))
    upload = upload_of("once.csv", b"name,lat,lon,other\nRead once,-12.36,13.54,-12.5\n")
    new_list.check_is_a_list(angosat, upload)
    loaded = edited(angosat, new_list.loading_list(angosat, upload))
    assert (held_list.held_list(loaded).sites["lat_deg"].tolist(), len(readings)) == ([-12.36], 1)
    corrected = edited(loaded, {"site_list.columns.lat": "other"})
    assert held_list.held_list(corrected).sites["lat_deg"].tolist() == [-12.5]


def test_the_map_s_sample_keeps_the_kits_in_proportion_and_all_of_a_few_failing_sites(angosat):
    counts = {"small dish": 24_000, "large dish": 2_400, "no link": 50}
    groups = pd.Categorical(np.repeat(list(counts), list(counts.values())), list(counts))
    lat_deg, lon_deg = np.random.default_rng(1).uniform((-16, 14), (-9, 20), (len(groups), 2)).T
    sites = pd.DataFrame({"name": "a", "detail": "", "lat_deg": lat_deg, "lon_deg": lon_deg, "group": groups})
    figure = list_map(angosat, sites.assign(reason=np.where(groups == "no link", "weather", "")), [])
    drawn = {trace.name: len(trace.x) for trace in figure.data if trace.name}
    # One in nine brings 26,450 under 3,000.
    assert [drawn[f"{name} ({count:,})"] for name, count in counts.items()] == [2667, 267, 50]
