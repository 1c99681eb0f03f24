"""How a case asks for work to be done, and the way of doing it inside this process."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, TypeVar

Result = TypeVar("Result")


class Tasks(Protocol):
    """Runs module-level functions as Dask tasks and waits for them.

    A task may run twice, so it must be safe to repeat. Its return value passes through the
    client, so it is small, unless it is held.
    """

    @property
    def threads(self) -> int:
        """How many tasks can run at once."""

    @property
    def one_host(self) -> bool:
        """Whether all tasks run on one machine, so that they can share a file that they write."""

    def call(self, function: Callable[..., Result], *args: Any) -> Result:
        """Run one task and return its value."""

    def hold(self, function: Callable[..., Any], *args: Any) -> Any:
        """Run one task and leave its value on the workers. Pass the handle as an argument."""

    def map(
        self, function: Callable[..., Result], items: Sequence[Any], *args: Any
    ) -> list[Result]:
        """Run `function(item, *args)` for each item, and return the values in order."""


@dataclass(frozen=True)
class ThreadTasks:
    """Tasks on Dask's threaded scheduler, which starts at once and so suits small jobs."""

    threads: int = os.cpu_count() or 1
    pool: Executor | None = None
    one_host: bool = True

    def call(self, function: Callable[..., Result], *args: Any) -> Result:
        return self._compute([partial(function, *args)])[0]

    def hold(self, function: Callable[..., Any], *args: Any) -> Any:
        return self.call(function, *args)

    def map(
        self, function: Callable[..., Result], items: Sequence[Any], *args: Any
    ) -> list[Result]:
        return self._compute([partial(function, item, *args) for item in items])

    def _compute(self, calls: list[Callable[[], Result]]) -> list[Result]:
        from dask.threaded import get

        graph = {("task", i): (call,) for i, call in enumerate(calls)}
        return list(get(graph, list(graph), num_workers=self.threads, pool=self.pool))
