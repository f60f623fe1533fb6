"""Terrain profiles and elevation tiles."""
