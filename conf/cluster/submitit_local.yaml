# @package hydra.launcher
# What hydra/launcher=submitit_local starts from. It rehearses a Slurm sweep on this machine.
cpus_per_task: 1
