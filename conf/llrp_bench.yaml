# The settings of a sweep. Each can be changed on the command line.
defaults:
  - _self_
  - algorithm: rlhea
  - instance_set: demo
  - stop: default

instances: null           # only these names from the set
seed: 0
results: outputs/results  # the folder of records
workers: null             # runs at a time; by default one for each core
redo: false               # repeat the runs that are finished, too
keep_optima: 0            # save this many of each run's best distinct solutions
runs_per_job: 50          # on Slurm

# Seconds after which a solver counts as stuck and is ended, or null for never.
timeout:
  warm_up: 1800
  run: 21600              # of a run without stop.seconds

data:
  # Searched in order for the benchmark files, and then the user's cache.
  folders:
    - instances
    - ${oc.env:LLRP_BENCH_DATA,null}  # one folder, or several joined as in PATH
  # Where a missing file comes from, or a mirror. If this is empty, nothing is downloaded.
  url: ${oc.env:LLRP_BENCH_URL,'https://raw.githubusercontent.com/{source}'}
