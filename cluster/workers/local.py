"""Worker processes on this machine, which listen on loopback only."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import dask
from distributed import LocalCluster

LOOPBACK = "127.0.0.1"


@contextmanager
def local_cluster(workers: int) -> Iterator[LocalCluster]:
    """One single-threaded process for each worker."""
    # Workers hold little, and the profiler costs a few per cent of each short task.
    config = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.limit": "1h"}
    with (
        dask.config.set(config),
        _main_module_hidden(),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            memory_limit=0,
            silence_logs=logging.CRITICAL,
            preload=[__name__],
        ) as cluster,
    ):
        yield cluster


def dask_setup(worker: object) -> None:
    """Dask calls this in each worker. Ctrl-C is for the client, which stops workers in order."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned process runs the caller's script again, unless it cannot tell which that is.

    No task comes from that script, and this way it needs no `if __name__ == "__main__"`.
    """
    main = vars(sys.modules["__main__"])
    hidden = {name: main.pop(name) for name in ("__file__", "__spec__") if name in main}
    main["__spec__"] = None
    try:
        yield
    finally:
        main.update(hidden)
