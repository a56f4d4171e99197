# Any executable, through the protocol in docs/solvers.md.
_target_: llrp_algorithms.command.Command
arguments: []  # for example [./solver, "{instance}", "{seed}", "{seconds}"]
