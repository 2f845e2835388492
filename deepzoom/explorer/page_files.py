"""The files of the page, without the tools that check it and lie beside them in a checkout."""

from pathlib import Path

PAGE = Path(__file__).with_name("page")
# Spelled out, since a system's own table may call JavaScript plain text.
MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def page_files() -> dict[str, Path]:
    """By their names within the page."""
    paths = [*PAGE.glob("*"), *PAGE.glob("panels/*")]
    served = (path for path in paths if path.suffix in MEDIA_TYPES and not path.name.endswith(".config.js"))
    return {path.relative_to(PAGE).as_posix(): path for path in served}
