"""From settings to the descriptions that the solver takes."""
