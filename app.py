"""The dashboard's entry point: `streamlit run app.py`."""

from pages.shared import live_map

# First of all, so that on a fresh server the browser loads Plotly while Python loads the rest.
live_map.fetch_ahead()

from linkcore.cli import warming  # noqa: E402
from linkcore.propagation import maps  # noqa: E402

maps.load_largest()
with warming.importing():
    from pages.shared.frame import run_framed
    from pages.shared.navigation import navigate

run_framed(navigate())
