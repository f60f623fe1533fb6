"""The dashboard's entry point: `streamlit run app.py`."""

from pages.shared.frame import run_framed
from pages.shared.navigation import navigate

run_framed(navigate())
