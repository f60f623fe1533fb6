"""The dashboard's entry point: `streamlit run app.py`."""

from pages.shared.frame import frame
from pages.shared.navigation import navigate

page = navigate()
with frame():
    page.run()
