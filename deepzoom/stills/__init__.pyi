from .render import render_file as render_file
from .sheet import contact_sheet as contact_sheet
