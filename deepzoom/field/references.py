"""A reference orbit that users keep, and give to many renders."""

from dataclasses import dataclass

from deepzoom import engine, formats
from deepzoom.support import checks, files
from deepzoom.support.files import PathLike
from deepzoom.support.watching import watched
from deepzoom.view import View, check_view

_LARGEST_USUAL = (3840, 2160)


@dataclass(frozen=True, eq=False, repr=False)
class Reference(engine.Reference):
    """All that depends on a view's centre alone. `reference` and `load_reference` make one.

    It serves any larger view about the same centre, views up to 2¹⁸ times deeper (2⁶ in a valley), and views up
    to 2²⁸ pixels away. Any other is refused, as is a higher iteration limit if its own cut the orbit short.

    Attributes:
        view: That it was made for.
        length: Of its orbit, in iterations.
        orbit, centre, offset, log2_spacing: Internal.

    >>> dz.reference(dz.View(re="-1.7548776662466927", zoom="1e6")).length
    3
    """

    @property
    def length(self) -> int:
        return self.orbit.length

    def __repr__(self) -> str:
        return f"<Reference of {self.length:,} iterations, for zoom {self.view.zoom}>"

    def save(self, path: PathLike) -> None:
        """Write it to a `path` that ends in .ref.

        >>> dz.reference(dz.View(re=0, im=1, zoom="1e50")).save("place.ref")
        """
        formats.write_reference(self, formats.check_output(path, "reference"))


@watched
def reference(
    view: View | formats.Location, size: tuple[int, int] = _LARGEST_USUAL, *, work: PathLike | None = None
) -> Reference:
    """Compute a view's reference orbit once, for any number of renders and films nearby.

    Args:
        view: Its centre, its zoom and its iteration limit count.
        size: Of the picture that it is made for.
        work: A folder from which an interrupted call resumes.

    >>> view = dz.View(re=0, im=1, zoom="1e50")
    >>> orbit = dz.reference(view)
    >>> fields = [dz.render(view.replace(zoom=zoom), (32, 18), reference=orbit) for zoom in ("1e40", "1e52")]
    """
    view = check_view(view, checks.size(size))
    grid = engine.flat_grid(view, checks.size(size))
    job = {"re": view.re, "im": view.im, "power": view.power}
    folder = None if work is None else formats.WorkFolder(work, "reference", job)
    return Reference(**vars(engine.reference_for(view, grid, engine.Stats(), store=folder)))


def load_reference(path: PathLike) -> Reference:
    """The reference that was saved at a `path`.

    >>> dz.reference(dz.View(re=0, im=1, zoom="1e50")).save("place.ref")
    >>> dz.load_reference("place.ref").view.zoom
    '1e50'
    """
    return Reference(**vars(formats.read_reference(files.as_path(path, "path"))))
