"""A film's frames, from its direction. In the order in which samples become frames:

sampling, strips   the exponential map about each leg's centre; survey, a little of all of it; layout, its sizes
stills             the still itself, where the camera rests
colours            the painter of each moment
levels             strips, painted at every size of texel
flats              flat pictures resampled from those, each of which serves a few frames
lettering          captions and the counter
shots, schedule    which of all these each frame needs, and when they are first and last used
maker              the frames
"""
