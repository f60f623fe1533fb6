"""Editors that one page uses."""
