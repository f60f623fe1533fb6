"""Footprints and boundaries, as valid areas in longitude and latitude."""
