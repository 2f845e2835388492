"""Say what is wrong with a keyword."""

import difflib
import functools
import inspect
from collections.abc import Callable, Collection, Iterable
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ALIKE = 0.6
# What other programs call ours.
_SYNONYMS = {
    "style": ("look", "colors", "colours", "palette"),
    "palette": ("cmap", "colormap", "colors", "colours", "gradient"),
    "size": ("resolution", "width", "height", "shape"),
    "iterations": ("max_iter", "maxiter", "max_iterations", "limit"),
    "threads": ("workers", "n_jobs", "jobs", "cores"),
    "duration": ("seconds", "length"),
    "fps": ("framerate", "frame_rate"),
    "audio": ("music", "song", "sound"),
    "re": ("x", "real"),
    "im": ("y", "imag"),
    "rotate": ("angle",),
}
# Those that belong somewhere else.
_ELSEWHERE = dict.fromkeys(("re", "im", "zoom", "rotate", "power", "iterations"), "it is a field of View")
_ELSEWHERE |= dict.fromkeys(("style", "shader"), "colours are given to Field.image, render_file or zoom_video")


def check_keywords(caller: str, given: Iterable[str], known: Collection[str]) -> None:
    for keyword in given:
        if keyword not in known:
            nearest = [name for name, others in _SYNONYMS.items() if keyword in others and name in known]
            nearest += difflib.get_close_matches(keyword, known, 1, _ALIKE)
            advice = f"did you mean {nearest[0]!r}?" if nearest else f"it takes {', '.join(known)}"
            is_misplaced = keyword in _ELSEWHERE and "view" in known
            advice = _ELSEWHERE[keyword] if is_misplaced else advice
            raise TypeError(f"{caller}() got an unexpected keyword argument {keyword!r}; {advice}")


def with_checked_keywords(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    name = function.__qualname__.removesuffix(".__init__")
    known = [each for each in inspect.signature(function).parameters if each != "self"]

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        check_keywords(name, keywords, known)
        return function(*arguments, **keywords)

    return call
