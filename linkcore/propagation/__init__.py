"""The atmosphere on an Earth-space path, by the ITU-R P-series recommendations."""
