"""Keep BLAS to one thread during a run.

A run makes many small matrix products. On a busy computer they are several times slower if BLAS
spreads them over its threads.
"""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

_SMALL = 12  # masses; BLAS uses no threads for so few


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread(masses: int) -> AbstractContextManager[object]:
    return _controller().limit(limits=1, user_api="blas") if masses > _SMALL else nullcontext()
