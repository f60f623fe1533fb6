"""One carrier through a bent-pipe transponder. Plain numbers in and out: nothing here knows about scenarios."""
