from .server import explore as explore
from .widget import Explorer as Explorer
