"""The methods of a study, each of which chooses what to simulate next. One module holds each."""

from campaign.methods.registry import method_of, recover_inputs
from campaign.methods.reweighting import reweight, reweighted_samples
from campaign.methods.samplers import live_curve, sampling_of, weighted_samples
from campaign.methods.summary import summarise

__all__ = [
    "live_curve",
    "method_of",
    "recover_inputs",
    "reweight",
    "reweighted_samples",
    "sampling_of",
    "summarise",
    "weighted_samples",
]
