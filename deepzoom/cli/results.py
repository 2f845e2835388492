"""How a located minibrot is printed and stored."""

from typing import TYPE_CHECKING, Any

from deepzoom.formats.document import Document

if TYPE_CHECKING:
    from deepzoom.explore.minibrot import Minibrot


def describe(minibrot: "Minibrot") -> dict[str, Any]:
    from deepzoom.dynamics._numbers import log2, to_text

    view, size = minibrot.view(), abs(minibrot.size)
    return {
        "re": view.re,
        "im": view.im,
        "period": minibrot.period,
        "size": to_text(size, log2(size) - 30),
        "angle": view.rotate,
        "shape": "cardioid" if minibrot.is_cardioid else "disc",
    }


def document_of(minibrot: "Minibrot", description: dict[str, Any], stops: Any = ()) -> Document:
    return Document(
        minibrot.view(), minibrot={key: description[key] for key in ("period", "size", "angle")}, stops=stops
    )
