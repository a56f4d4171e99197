# @package hydra.launcher
# What hydra/launcher=submitit_slurm starts from. A job does one run at a time on each of its CPUs.
name: llrp-bench
submitit_folder: ${results}/.submitit/%j
cpus_per_task: 1
mem_gb: 2
timeout_min: 240
