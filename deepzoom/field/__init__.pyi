from .points import sample as sample
from .references import Reference as Reference, load_reference as load_reference, reference as reference
from .rendering import render as render
from .result import Field as Field, load_field as load_field
