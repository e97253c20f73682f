"""`python -m netbandit`."""

from netbandit.cli.app import main

main()
