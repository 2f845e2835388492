from .keyframes import write_keyframes as write_keyframes
from .results import Frame as Frame, Video as Video
from .streaming import frames as frames
from .zoom import zoom_video as zoom_video
