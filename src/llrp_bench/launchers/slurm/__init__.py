"""Does jobs in batches through submitit: on Slurm, or on this machine as a rehearsal."""
