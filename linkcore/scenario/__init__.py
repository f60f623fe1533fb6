"""The validated description of a network, and its file format."""
