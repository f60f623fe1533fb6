"""A user's plans, the actions on them, and their keeping in a browser. Nothing here needs Streamlit."""
