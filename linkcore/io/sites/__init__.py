"""Site lists: which columns hold what, and each row's position and figures."""
