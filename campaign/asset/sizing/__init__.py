"""Finding the cheapest design that meets a study's target."""
