"""Lets the processes of ``pytest -n`` share the work of compiling."""

import fcntl
from pathlib import Path

from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher


def compile_each_kernel_once():
    """A process that needs a kernel which another is compiling waits, and then loads it."""
    compile_unguarded = Dispatcher.compile

    def compile_guarded(self, signature):
        if (folder := self.stats.cache_path) is None:
            return compile_unguarded(self, signature)
        # Numba's own lock comes first, or two threads could each hold one of the two.
        with global_compiler_lock, Path(folder, f"{self.__name__}.lock").open("w") as lock:
            fcntl.lockf(lock, fcntl.LOCK_EX)
            return compile_unguarded(self, signature)

    Dispatcher.compile = compile_guarded


def warm_up_a_common_solver(worker):
    """Tests all over the suite use these, often in processes of their own."""
    from llrp_algorithms.hybrid import Hybrid
    from llrp_algorithms.rlhea import RLHEA

    if solver := {"gw0": Hybrid, "gw1": RLHEA}.get(worker):
        solver().warm_up()
