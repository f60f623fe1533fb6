"""Distances, grids, territories and places."""
