"""The processes that simulate: the same pool of one-thread workers on a laptop and inside a batch job."""
