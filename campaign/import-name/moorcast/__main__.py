"""`python -m moorcast` is the `moorcast` command."""

import sys

from campaign.name_clashes import search_working_folder_last

if __name__ == "__main__":
    search_working_folder_last()
    from campaign.cli import main

    sys.exit(main())
