"""Sliders, the frames that let a map follow them, and the marks of what an edit changed."""
