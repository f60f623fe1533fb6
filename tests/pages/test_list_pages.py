"""A user's list in the pages: mending it, correcting a row, and results by its own columns."""

from linkcore.scenario.uploads import upload_of

# The fourth header is also that of a column of ours, which holds numbers.
HEADER = "name,lat,lon,area_km2,Dono,population\n"
SWAPPED = upload_of("a.csv", f"{HEADER}Bailundo,15.87,-12.19,Escola,A,1\nCubal,14.24,-13.04,Posto,A,2\n".encode())
ROWS = "Bailundo,-12.19,15.87,Escola,Estado,10\nCubal,-13.04,14.24,Posto,Estado,20\nTokyo,35.7,139.7,Posto,Igreja,40\n"
LIST = upload_of("a.csv", f"{HEADER}{ROWS}Perdido,,,Escola,Estado,80\n".encode())


def headline(app):
    assert not app.exception
    return app.title[0].value.replace("\\", "").replace("\u00a0", " ")


def table(app, column):
    return next(frame.value for frame in app.dataframe if column in frame.value)


def test_a_swapped_list_is_mended_in_one_step_and_back(show):
    app = show("coverage", coverage_source="file", site_list=SWAPPED)
    assert headline(app).startswith("2 sites seem to have their latitude and longitude swapped.")
    assert "As typed" in app.figures[-1].proto.json
    assert "to_programme" not in [button.key for button in app.button]
    app.button(key="list_mend").click().run()
    assert headline(app) == "A link can work at each of the 2 sites, taken one at a time."
    assert table(app, "typed_lat_deg")[["typed_lat_deg", "lat_deg"]].to_numpy().tolist()[0] == [15.87, -12.19]
    app.button(key="list_mend").click().run()
    assert "swapped" in headline(app)


def test_a_row_is_corrected_and_set_aside_again(show):
    app = show("coverage", coverage_source="file", site_list=LIST, list_place="12°51'S 15°33'E")
    app.button(key="list_correct").click().run()
    assert "each of the 3 sites" in headline(app)
    (row,) = next(frame.value for frame in app.dataframe if {"row", "lat_deg"} <= set(frame.value)).itertuples()
    assert (row.name, row.lat_deg, row.lon_deg, row.province) == ("Perdido", -12.85, 15.55, "Huambo")
    app.button(key="list_uncorrect").click().run()
    assert "each of the 2 sites" in headline(app)


def test_a_correction_does_not_pass_to_other_pasted_rows(show):
    app = show("coverage", site_list=upload_of("pasted.txt", b"name,lat,lon\nB,,"), list_place="Lobito")
    app.button(key="list_correct").click()
    app.text_area[0].set_value("name,lat,lon\nC,,").run()
    assert list(table(app, "problem")["name"]) == ["C"]


def test_the_check_is_grouped_and_filtered_by_the_lists_own_columns(show):
    choices = {"coverage_source": "file", "site_list": LIST, "coverage_group": "area_km2"}
    groups = table(show("coverage", **choices), "listed_sites")
    assert groups.to_numpy().tolist() == [["Escola", 1, 1], ["Posto", 1, 1]]
    app = show("coverage", **choices, coverage_filter="Dono", coverage_values_1=["Igreja"])
    rows = table(app, "row_outcome")[["name", "Dono", "“area_km2”"]]
    assert rows.to_numpy().tolist() == [["Tokyo", "Igreja", "Posto"]]


def test_the_programme_takes_a_mended_and_corrected_list_and_groups_it(show):
    """One visit, since each new plan takes seconds."""
    listed = upload_of("a.csv", SWAPPED.data + b"Perdido,,,Escola,B,4\n")
    app = show("programme", site_list=listed, list_place="Lobito", programme_group="Dono")
    assert "swapped" in headline(app) and "As typed" in app.figures[0].proto.json
    app.button(key="list_mend").click()
    app.button(key="list_correct").click()
    choices = app.session_state["workspace"].choices
    choices |= {"programme_step": "result"}
    groups = table(app.run(), "Dono")[["Dono", "candidate_sites", "connected_sites"]]
    assert groups.to_numpy().tolist() == [["A", 2, 2], ["B", 1, 1]]
    choices = app.session_state["workspace"].choices
    choices |= {"programme_view": "sites", "programme_filter": "Dono", "programme_values_1": ["B"]}
    assert table(app.run(), "Dono")["name"].tolist() == ["Perdido"]
