#!/usr/bin/env python
"""The same as the installed `jauge` command."""

from jauge.cli import main

if __name__ == "__main__":
    main()
