"""`python -m betaspan`, the same as `betaspan`."""

from betaspan.cli import main

main()
