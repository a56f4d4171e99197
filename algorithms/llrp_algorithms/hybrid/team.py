"""Threads that search side by side. The kernels release the interpreter's lock."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

Worker = TypeVar("Worker")
Task = TypeVar("Task")
Result = TypeVar("Result")


class Team(Generic[Worker]):
    """The first worker runs in the caller's thread. ``cancel`` must make all tasks end soon."""

    def __init__(self, workers: Sequence[Worker], cancel: Callable[[], None]) -> None:
        self.workers, self._cancel = workers, cancel

    def each(self, work: Callable[[Worker], None]) -> None:
        """Every worker does this at once. No thread outlives the call, even after Ctrl-C."""

        def guarded(worker: Worker) -> None:
            try:
                work(worker)
            except BaseException:
                self._cancel()
                raise

        first, *others = self.workers
        with ThreadPoolExecutor(max(1, len(others))) as pool:
            try:
                futures = [pool.submit(guarded, worker) for worker in others]
                work(first)
                for future in futures:
                    future.result()
            except BaseException:
                self._cancel()
                raise

    def map(self, work: Callable[[Worker, Task], Result], tasks: Iterable[Task]) -> list[Result]:
        """Each task goes to the next free worker. The results are in the tasks' order."""
        waiting, lock = enumerate(tasks), threading.Lock()
        results: dict[int, Result] = {}

        def take_tasks(worker: Worker) -> None:
            while True:
                with lock:
                    numbered = next(waiting, None)
                if numbered is None:
                    return
                results[numbered[0]] = work(worker, numbered[1])

        self.each(take_tasks)
        return [results[number] for number in sorted(results)]
