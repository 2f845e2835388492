from .keyframes import write_keyframes as write_keyframes
from .zoom import zoom_video as zoom_video
