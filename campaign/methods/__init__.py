"""The methods of a study: one module each, joined by the registry."""

from campaign.methods.method import Method
from campaign.methods.registry import METHODS, MethodSettings, method_name, summarise
from campaign.methods.reweighting import reweight, reweighted_samples
from campaign.methods.sampling import live_curve, weighted_samples

__all__ = [
    "METHODS",
    "Method",
    "MethodSettings",
    "live_curve",
    "method_name",
    "reweight",
    "reweighted_samples",
    "summarise",
    "weighted_samples",
]
