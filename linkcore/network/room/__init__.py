"""Room on the satellite: from the sites' demand to carriers, transponders, and who gets a place."""
