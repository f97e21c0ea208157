"""`python -m moorcast` is the `moorcast` command."""

import sys

from campaign.cli import main

if __name__ == "__main__":
    sys.exit(main())
