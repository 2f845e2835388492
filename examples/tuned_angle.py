"""From an external angle to a film: the airplane minibrot, tuned by the Kokopelli one, tuned by the airplane."""

import deepzoom as dz
from deepzoom import dynamics


def tune(bits, host):
    """Each 0 becomes the host's lesser angle and each 1 its greater, which names the same place in the host's copy."""
    return "".join(host[int(bit)] for bit in bits)


AIRPLANE, KOKOPELLI = ("011", "100"), ("0011", "0100")
angle = f".({tune(tune(AIRPLANE[0], KOKOPELLI), AIRPLANE)})"
print(angle, "has the internal address", dynamics.internal_address(angle))

place = dz.find(dz.View(), angle=angle, angles=True)
dz.render_file(place.view, "tuned_angle.png", rays=place.facts["angles"], style=dz.Style.preset("silk"))
dz.zoom_video(place, "tuned_angle.mp4", size=(640, 360), style=dz.Style.preset("silk"))
