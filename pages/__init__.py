"""The dashboard: one script a page, with what they share in `shared`."""
