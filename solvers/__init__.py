"""Physics: sea and wind, floater, lines, statics, and readers of other tools' files."""
