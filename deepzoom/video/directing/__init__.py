"""What a film shows at each moment, from its places, its options and its script. Nothing here computes a pixel.

way, waypoints   where the camera goes, as one path
pacing, clock    when it gets there; beats, which it may keep to
camera           the two together
timeline         its styles and captions over time
looping          an endless zoom
direction        all of those, for one film
"""
