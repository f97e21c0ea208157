"""Looking at one mooring or one sea state, without a campaign."""
