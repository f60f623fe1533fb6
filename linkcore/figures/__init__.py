"""Plotly figures, shared by pages and reports. They use Cartesian traces only, which need no network or WebGL."""
