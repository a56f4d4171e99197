# @package hydra.launcher
# What hydra/launcher=submitit_local starts from. It rehearses a Slurm sweep on this machine.
name: llrp-bench
submitit_folder: ${results}/.submitit/%j
cpus_per_task: 1
timeout_min: 10080
