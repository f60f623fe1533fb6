"""The files that users bring and take away: site lists, footprints, boundaries and exports."""
