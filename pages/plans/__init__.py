"""The controls for the user's plans, and the tie between `linkcore.workspace` and the browser."""
