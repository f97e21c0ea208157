"""Where campaigns run: local, SLURM and PBS clusters."""
