from . import dynamics as dynamics
from .arrays import PointValues as PointValues
from .color import Style as Style
from .errors import (
    Cancelled as Cancelled,
    DeepZoomError as DeepZoomError,
    DeepZoomWarning as DeepZoomWarning,
    InputError as InputError,
    NotFoundError as NotFoundError,
    OutputError as OutputError,
)
from .explorer import Explorer as Explorer, explore as explore
from .field import (
    Field as Field,
    Reference as Reference,
    load_field as load_field,
    load_reference as load_reference,
    reference as reference,
    render as render,
    sample as sample,
)
from .formats import (
    Location as Location,
    check_output as check_output,
    is_palette as is_palette,
    load_location as load_location,
    load_palette as load_palette,
    load_style as load_style,
    load_view as load_view,
    parse_location as parse_location,
    save_view as save_view,
)
from .precision import Report as Report, bench as bench, save_bench as save_bench, verify as verify
from .search import (
    Area as Area,
    Minibrot as Minibrot,
    area as area,
    dive as dive,
    find as find,
    find_minibrot as find_minibrot,
    location_of as location_of,
    plot_areas as plot_areas,
    save_location as save_location,
)
from .stills import contact_sheet as contact_sheet, render_file as render_file
from .video import (
    Frame as Frame,
    Video as Video,
    frames as frames,
    write_keyframes as write_keyframes,
    zoom_video as zoom_video,
)
from .view import View as View

__version__: str
