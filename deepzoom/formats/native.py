"""deepzoom's own TOML, which is also the metadata of its pictures."""

import dataclasses

import tomli_w

from deepzoom import color
from deepzoom.formats import toml
from deepzoom.formats.location import Location
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.view import View

FORMAT, VERSION = "deepzoom", 1
MOST_SAMPLES = 1024

_VIEW_KEYS = [each.name for each in dataclasses.fields(View)]
_OTHER_KEYS = ["format", "version", "image.width", "image.height", "image.samples", "stops"]


def _section(keys: Keys, name: str) -> dict[str, object]:
    prefix = name + "."
    return {key.removeprefix(prefix): value for key, value in keys.values.items() if key.startswith(prefix)}


def read(keys: Keys) -> Location:
    toml.check_version(keys, VERSION)
    style, minibrot = _section(keys, "style"), _section(keys, "minibrot")
    if "minibrot.period" in keys:  # the parser leaves numbers as text
        minibrot["period"] = keys.limit("minibrot.period")
    if "minibrot.angle" in keys:
        minibrot["angle"] = float(keys.decimal("minibrot.angle"))
    sections = [key for key in keys.values if key.startswith(("style.", "minibrot."))]
    toml.refuse_unknown(keys, {*_VIEW_KEYS, *_OTHER_KEYS, *sections})
    view = View(
        keys.coordinate("re"),
        keys.coordinate("im"),
        keys.zoom("zoom"),
        keys.decimal("rotate"),
        keys.integer("power", 2, checks.MAX_POWER, default=2),
        keys.limit("iterations"),
        reflect=keys.flag("reflect"),
        stretch=keys.decimal("stretch", 1),
        stretch_angle=keys.decimal("stretch_angle"),
    )
    stops = list(toml.tables(keys, "stops"))
    is_placed = any("centre_re" in stop for stop in stops)
    return Location(
        view,
        style_settings=style,
        size=checks.size((keys.get("image.width"), keys.get("image.height"))) if "image.width" in keys else None,
        samples=keys.integer("image.samples", 1, MOST_SAMPLES) if "image.samples" in keys else None,
        minibrot=minibrot,
        stops=tuple((stop.zoom("zoom"), float(stop.decimal("rotate"))) for stop in stops),
        centres=tuple(complex(stop.decimal("centre_re"), stop.decimal("centre_im")) for stop in stops if is_placed),
    )


def write(location: Location) -> str:
    view = dataclasses.asdict(location.view)
    plain = View()
    unusual = ("iterations", "reflect", "stretch", "stretch_angle")
    table: dict[str, object] = {"format": FORMAT, "version": VERSION}
    table |= {key: value for key, value in view.items() if key not in unusual or value != getattr(plain, key)}
    image = dict(zip(("width", "height"), location.size or (), strict=False), samples=location.samples)
    style = location.style_settings or {
        "palette": location.colors and [f"#{bytes(rgb).hex()}" for rgb in location.colors]
    }
    for name, section in (("minibrot", location.minibrot), ("image", image), ("style", style)):
        if given := {key: value for key, value in section.items() if value is not None}:
            table[name] = given
    if location.stops:
        stops = table["stops"] = [{"zoom": zoom, "rotate": rotate} for zoom, rotate in location.stops]
        for stop, centre in zip(stops, location.centres, strict=False):
            stop |= {"centre_re": centre.real, "centre_im": centre.imag}
    return tomli_w.dumps(table)


def metadata(view: View, style: "color.Style", size: tuple[int, int], samples: int | None = None) -> str:
    """The text that a picture or a film carries."""
    return write(Location(view, size=size, samples=samples).with_style(style))
