"""From a study's simulations to surrogates of them, and to the estimates that those give."""
