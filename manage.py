#!/usr/bin/env python
"""The `betaspan` command, for use in a checkout."""

from betaspan.cli import main

if __name__ == "__main__":
    main()
