"""Probability: variables, estimators, surrogates, metocean models and system reliability."""
