from .antialias import (
    ExtraSamples as ExtraSamples,
    affordable_samples as affordable_samples,
    extra_samples as extra_samples,
)
from .bands import BAND_PIXELS as BAND_PIXELS
from .render import render_file as render_file
from .sheet import contact_sheet as contact_sheet
