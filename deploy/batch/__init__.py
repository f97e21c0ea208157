"""Workers in the jobs of SLURM, PBS Pro or Torque."""
