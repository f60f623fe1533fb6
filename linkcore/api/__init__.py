"""The library for notebooks and scripts, and the answers that it shares with the commands."""
