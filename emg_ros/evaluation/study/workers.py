"""Running tasks through joblib, on this machine or on a Dask cluster."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import joblib

from emg_ros.support.errors import EmgError, one_line
from emg_ros.support.progress import progress

CONNECT_SECONDS = 10
# Ubuntu 24.04 ships joblib 1.3, which can only hand results over in order.
_AS_FINISHED = "generator" if joblib.__version__.startswith("1.3.") else "generator_unordered"


@contextlib.contextmanager
def workers(jobs: int, scheduler: str = "") -> Iterator[None]:
    """Within the block, `run_all` uses `jobs` processes (−1: one a core), or a Dask scheduler."""
    if jobs == 0:
        raise EmgError("--jobs must be a number of processes, or -1 for one a core")
    if not scheduler:
        with joblib.parallel_config("loky", n_jobs=jobs, inner_max_num_threads=1):
            yield
        return
    try:
        from dask import distributed
    except ImportError as error:
        raise EmgError("--dask needs Dask: pip install 'dask[distributed]'") from error
    cluster: Any = distributed
    try:
        client = cluster.Client(scheduler, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise EmgError(f"no Dask scheduler answers at {scheduler}: {one_line(error)}") from error
    with client, joblib.parallel_config("dask", n_jobs=-1):
        yield


def run_all(
    function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], what: str
) -> Iterator[tuple[int, Any]]:
    """Yield each task's number and result as it finishes."""
    if tasks:
        calls = (joblib.delayed(_numbered)(n, function, *task) for n, task in enumerate(tasks))
        finished = joblib.Parallel(return_as=_AS_FINISHED)(calls)
        yield from progress(finished, what, len(tasks))


def _numbered(number: int, function: Callable[..., Any], *arguments: Any) -> tuple[int, Any]:
    return number, function(*arguments)
