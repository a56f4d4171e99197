"""HiGHS's integer programming, held to the run's clock and to Ctrl-C."""

from concurrent.futures import Future, wait
from threading import Event, Thread

import highspy

from llrp_bench import Run

_SECONDS_PER_SLICE = 0.05
# HiGHS cannot be interrupted within an LP, so Ctrl-C waits no longer than this for it.
_SECONDS_TO_END = 1.0


def new_model(**options: bool | float | str) -> highspy.Highs:
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "parallel": "off", **options}
    for name, value in options.items():
        model.setOptionValue(name, value)
    return model


def run_mip(model: highspy.Highs, run: Run, cancelled: Event | None = None) -> None:
    """In a thread, since Python takes Ctrl-C only in the main one. It asks HiGHS to end in time.

    Callbacks may set ``cancelled`` to end the search, and must leave the run alone once it is set.
    """
    ending = cancelled or Event()
    model.setOptionValue("time_limit", run.seconds_left)
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(ending.is_set()))
    outcome: Future[object] = Future()

    def search() -> None:
        try:
            outcome.set_result(model.run())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        Thread(target=search, daemon=True).start()
        while not wait([outcome], _SECONDS_PER_SLICE).done:
            if run.must_stop():
                ending.set()
    finally:
        ending.set()
        wait([outcome], _SECONDS_TO_END)
    outcome.result()
