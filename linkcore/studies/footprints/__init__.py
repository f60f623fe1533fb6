"""A user's footprint file as a beam's EIRP or G/T."""
