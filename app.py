"""The dashboard's entry point: `streamlit run app.py`."""

from pages.shared import live_map

# First of all, so that on a fresh server the browser loads Plotly while Python loads the rest.
live_map.fetch_ahead()

from linkcore.cli import warming  # noqa: E402

with warming.importing():
    from linkcore.propagation import maps

    maps.load_largest()
    from pages.shared.frame import run_framed
    from pages.shared.navigation import navigate

run_framed(navigate())
