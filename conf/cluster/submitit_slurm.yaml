# @package hydra.launcher
# What hydra/launcher=submitit_slurm starts from. A job does one run at a time on each of its CPUs.
cpus_per_task: 1
timeout_min: null  # by default from stop.seconds and the number of runs in a job
mem_gb: null       # by default 2 for each CPU, and more for thousands of sites
