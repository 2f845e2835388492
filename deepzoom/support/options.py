"""A job's options as one value, in which each is declared once, with its default and its check."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Concatenate, Generic, ParamSpec, TypeVar, overload

Keywords = ParamSpec("Keywords")
Subject = TypeVar("Subject")
Target = TypeVar("Target")
Value = TypeVar("Value")
Result = TypeVar("Result")


def option(default: Value, check: Callable[..., object], *limits: object) -> Value:
    """A field that becomes `check(name, value, *limits)`. Where None is the default, None stays."""
    return dataclasses.field(default=default, metadata={"check": check, "limits": limits})


@dataclass(frozen=True)
class Options:
    """The base of such values. One that exists has been checked."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if field.metadata and not (value is None and field.default is None):
                self.__dict__[field.name] = field.metadata["check"](field.name, value, *field.metadata["limits"])

    def changed(self, *ignored: str) -> dict[str, object]:
        """The options that differ from their defaults, but for those named."""
        defaults = {field.name: field.default for field in dataclasses.fields(self) if field.name not in ignored}
        return {name: getattr(self, name) for name, default in defaults.items() if getattr(self, name) != default}


class AsKeywords(Generic[Keywords, Value]):
    """Decorates a function whose last parameter is such a value, so that callers give its fields as arguments."""

    def __init__(self, kind: Callable[Keywords, Value]) -> None:
        self._kind: Callable[..., Value] = kind

    @overload
    def __call__(
        self, function: Callable[[Subject, Value], Result]
    ) -> Callable[Concatenate[Subject, Keywords], Result]: ...
    @overload
    def __call__(
        self, function: Callable[[Subject, Target, Value], Result]
    ) -> Callable[Concatenate[Subject, Target, Keywords], Result]: ...
    def __call__(self, function: Callable[..., Result]) -> Callable[..., Result]:
        inner = inspect.signature(function)
        *leading, _ = inner.parameters.values()
        outer = inner.replace(parameters=[*leading, *inspect.signature(self._kind).parameters.values()])

        @functools.wraps(function)
        def call(*arguments: object, **keywords: object) -> Result:
            try:
                given = outer.bind(*arguments, **keywords).arguments
            except TypeError as error:
                raise TypeError(f"{function.__name__}(): {error}") from None
            return function(*[given.pop(each.name) for each in leading], self._kind(**given))

        return with_signature(call, outer)


def with_signature(function: Callable[..., Result], signature: inspect.Signature) -> Callable[..., Result]:
    """As `help()`, editors and Typer are to see it."""
    function.__dict__["__signature__"] = signature
    function.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    return function
