# @package hydra.launcher
# What hydra/launcher=ray starts from: the arguments of ray.init and of ray.remote.
ray:
  init:
    include_dashboard: false
  remote:
    num_cpus: 1
