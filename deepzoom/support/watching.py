"""The keywords `progress` and `cancel`, which every long call takes."""

import contextlib
import functools
import inspect
import textwrap
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, TypeVar

from deepzoom.errors import Cancelled, InputError
from deepzoom.support import cancellation, displays, progress as stages, workers
from deepzoom.support.keywords import check_keywords
from deepzoom.support.options import with_signature

Result = TypeVar("Result")

_POLL_SECONDS, _GRACE_SECONDS = 0.02, 0.7
_KEYWORDS = [
    inspect.Parameter("progress", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=bool | displays.Callback),
    inspect.Parameter("cancel", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=threading.Event | None),
]
_HELP = """progress: True for a bar, in a terminal or a notebook; or a function of (stage, done, total).
cancel: A `threading.Event`. Within a second of its being set, the call raises `Cancelled`.
"""


@dataclass(frozen=True)
class Watch:
    name: str
    listener: stages.Listener | None
    event: threading.Event | None

    @classmethod
    def of(cls, name: str, progress: object, cancel: Any) -> "Watch":
        if cancel is not None and not callable(getattr(cancel, "is_set", None)):
            raise InputError(f"cancel must be a threading.Event, not {type(cancel).__name__}")
        if callable(progress):
            return cls(name, displays.Calls(progress), cancel)
        if progress not in (None, False, True):
            raise InputError("progress must be True, or a function of (stage, done, total)")
        return cls(name, displays.bar() if progress else None, cancel)

    def is_cancelled(self) -> bool:
        return bool(self.event and self.event.is_set())

    def check(self) -> None:
        if self.is_cancelled():
            raise Cancelled(f"{self.name} was cancelled") from None

    @contextlib.contextmanager
    def applied(self) -> Iterator[None]:
        """To all that is begun within."""
        listening = stages.listening(self.listener) if self.listener else contextlib.nullcontext()
        try:
            with listening, cancellation.when(self.is_cancelled):
                yield
        except cancellation.Unwinding:
            self.check()
            raise

    def run(self, task: Callable[[], Result]) -> Result:
        """A task that may be cancelled has a thread of its own, which is left to unwind if it is in the compiler."""
        self.check()
        if self.event is None:
            with self.applied():
                return task()
        future: Future[Result] = Future()
        is_left = threading.Event()

        def fulfil() -> None:
            try:
                with self.applied(), cancellation.when(is_left.is_set):
                    future.set_result(task())
            except BaseException as error:
                future.set_exception(error)

        workers.start(fulfil)
        try:
            deadline = None
            while not wait([future], _POLL_SECONDS).done:
                deadline = deadline or (time.monotonic() + _GRACE_SECONDS if self.is_cancelled() else None)
                if deadline and time.monotonic() > deadline:
                    raise Cancelled(f"{self.name} was cancelled")
            return future.result()
        finally:
            is_left.set()


def _with_help(text: str) -> str:
    """At the end of its list of arguments."""
    before, heading, after = inspect.cleandoc(text).partition("Args:\n")
    arguments, _, rest = after.partition("\n\n")
    return f"{before}{heading}{arguments}\n{textwrap.indent(_HELP, '    ')}\n{rest}"


def watched(function: Callable[..., Result]) -> Callable[..., Result]:
    """Gives a public function both keywords. An `Ongoing` result is watched likewise."""
    own = inspect.signature(function)
    signature = own.replace(parameters=[*own.parameters.values(), *_KEYWORDS])

    @functools.wraps(function)
    def call(*arguments: object, progress: object = False, cancel: object = None, **keywords: object) -> Result:
        check_keywords(function.__name__, keywords, signature.parameters)
        watch = Watch.of(function.__name__, progress, cancel)
        result = watch.run(lambda: function(*arguments, **keywords))
        if isinstance(result, Ongoing):
            result.watch = watch
        return result

    call.__doc__ = function.__doc__ and _with_help(function.__doc__)
    return with_signature(call, signature)


class Ongoing:
    """A result whose work is done as it is used."""

    watch = Watch("", None, None)
