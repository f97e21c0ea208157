"""Studies that join or follow other campaigns: the second line, and system files."""
