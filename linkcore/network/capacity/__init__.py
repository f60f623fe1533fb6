"""What the carriers deliver, what the demand needs, and how much of the satellite that takes."""
