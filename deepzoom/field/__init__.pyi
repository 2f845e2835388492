from .rendering import render as render
from .result import Field as Field, load_field as load_field
