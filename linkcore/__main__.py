"""`python -m linkcore` is the `linkcore` command."""

from linkcore.cli import main

main(prog_name="linkcore")
