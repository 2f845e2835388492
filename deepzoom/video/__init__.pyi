from .directing.waypoints import check_tour as check_tour
from .encoding.sound import check_audio as check_audio
from .keyframes import write_keyframes as write_keyframes
from .results import Frame as Frame, Video as Video
from .streaming import frames as frames
from .zoom import zoom_video as zoom_video
