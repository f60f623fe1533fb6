"""One folder for each question. It holds its calculations, and then `words.py`, `figures.py` and `columns.py`."""
