from .compatibility import (
    COST_IN_FIRST_SURVEYS as COST_IN_FIRST_SURVEYS,
    FRAMES_VERSION as FRAMES_VERSION,
    PIECES_RELEASE as PIECES_RELEASE,
    FirstStrips as FirstStrips,
    strip_name as strip_name,
)
from .exr import (
    check_keyframe as check_keyframe,
    sample_convention as sample_convention,
    write_keyframe as write_keyframe,
)
from .fields import load_arrays as load_arrays, save_field as save_field
from .fragments import (
    as_texts as as_texts,
    read_fragment as read_fragment,
    style_settings as style_settings,
    view_settings as view_settings,
    write_fragment as write_fragment,
)
from .location import Location as Location, Stop as Stop
from .locations import (
    is_palette as is_palette,
    load_location as load_location,
    load_palette as load_palette,
    load_style as load_style,
    load_view as load_view,
    location_text as location_text,
    parse_location as parse_location,
    save_view as save_view,
    write_location as write_location,
)
from .media import create_media as create_media, open_media as open_media
from .native import MOST_SAMPLES as MOST_SAMPLES, metadata as metadata
from .pictures import bits_of as bits_of, check_picture_size as check_picture_size, write_picture as write_picture
from .plots import Row as Row, draw_areas as draw_areas, draw_bench as draw_bench
from .prose.scale import NoScaleError as NoScaleError
from .references import read_reference as read_reference, write_reference as write_reference
from .script import (
    FINAL as FINAL,
    Keyframe as Keyframe,
    Script as Script,
    ScriptSource as ScriptSource,
    load_script as load_script,
    tour_script as tour_script,
)
from .table import OUTPUTS as OUTPUTS, READABLE as READABLE, check_output as check_output, holds_field as holds_field
from .work import WorkFolder as WorkFolder, suggest_work_folder as suggest_work_folder
