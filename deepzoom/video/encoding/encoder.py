"""Encode frames with PyAV, and join encoded segments and sound into one file."""

import contextlib
import heapq
import itertools
import math
import os
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import cast

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace, VideoReformatter
from PIL import Image

from deepzoom.errors import OutputError
from deepzoom.formats import create_media, open_media
from deepzoom.video.encoding import sound
from deepzoom.video.encoding.codecs import LEAST_LEAN, Codec
from deepzoom.video.making.flats import Format, Pixels

_H265_LEAD = 2  # frames by which decoding runs ahead of showing
_MOST_THREADS = 16
_AAC_RATE, _OPUS_RATE = 384_000, 192_000  # bits a second
_AAC_DELAY = 1024  # samples that the encoder puts before the first
_BT709, _LIMITED_RANGE = 1, 1  # FFmpeg's numbers for them
_LONGEST_MOV_COMMENT = 60_000  # bytes: the usual atom counts them in 16 bits


@contextlib.contextmanager
def reporting(target: Path) -> Iterator[None]:
    try:
        yield
    except av.FFmpegError as error:
        raise OutputError(f"cannot write {target}: {error.strerror}") from error


def rate_of(fps: float) -> Fraction:
    for whole in (24, 30, 60):  # 29.97 means 30000/1001
        if abs(fps - whole / 1.001) < 0.005:
            return Fraction(1000 * whole, 1001)
    return Fraction(fps).limit_denominator(1001)


def format_for(codec: Codec) -> Format:
    if codec.has_half_chroma:
        return Format(codec.bits, has_chroma=True)
    return Format(8 if codec.is_animation else 16)


def _from_planes(planes: tuple[np.ndarray, ...], pixels: str) -> av.VideoFrame:
    frame = av.VideoFrame(planes[0].shape[1], len(planes[0]), pixels)
    for plane, values in zip(frame.planes, planes, strict=True):
        np.frombuffer(plane, values.dtype).reshape(len(values), -1)[:, : values.shape[1]] = values  # type: ignore[call-overload]
    return frame


def _indexed(rgb: np.ndarray) -> av.VideoFrame:
    indexed = Image.fromarray(rgb).quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.full((256, 4), 255, np.uint8)
    colours = np.array(indexed.getpalette(), np.uint8).reshape(-1, 3)
    palette[: len(colours), 1:] = colours
    return av.VideoFrame.from_ndarray((np.asarray(indexed), palette), "pal8")  # type: ignore[arg-type]


def _convert(pixels: Pixels, codec: Codec, converter: VideoReformatter) -> av.VideoFrame:
    if isinstance(pixels, tuple):
        frame = _from_planes(pixels, codec.pixels)
    elif codec.name == "gif":
        return _indexed(pixels)
    elif codec.is_animation:
        return converter.reformat(av.VideoFrame.from_ndarray(pixels, "rgb24"), format=codec.pixels)
    else:
        frame = av.VideoFrame.from_ndarray(pixels, "rgb48le")
        frame = converter.reformat(
            frame, format=codec.pixels, dst_colorspace=Colorspace.ITU709, dst_color_range=ColorRange.MPEG
        )
    frame.colorspace, frame.color_range = _BT709, _LIMITED_RANGE  # ProRes writes each frame's own tags
    if hasattr(frame, "color_primaries"):  # from PyAV 17; before, they stay unspecified, and the file's own apply
        frame.color_primaries = frame.color_trc = _BT709
    return frame


def encode(
    path: Path,
    container: str,
    codec: Codec,
    options: dict[str, str],
    size: tuple[int, int],
    fps: float,
    frames: Iterable[Pixels],
    threads: int,
) -> None:
    """The frames are in the codec's `format_for`."""
    os.environ.setdefault("SVT_LOG", "1")  # else SVT-AV1 prints a banner
    with create_media(path, container, {"loop": "0"} if codec.is_animation else {}) as output:
        stream = cast(av.VideoStream, output.add_stream(codec.encoder, rate_of(fps), options=options))
        context = stream.codec_context
        converter = VideoReformatter()
        context.width, context.height, context.pix_fmt = *size, codec.pixels
        context.thread_type = "AUTO"
        spare_threads = threads // 2 if math.prod(size) < LEAST_LEAN else 0  # each holds frames of its own
        context.thread_count = min(threads + spare_threads, _MOST_THREADS)
        if not codec.is_animation:
            context.colorspace = context.color_primaries = context.color_trc = _BT709
            context.color_range = _LIMITED_RANGE
        order = itertools.count(-_H265_LEAD)

        def write(packets: list[av.Packet]) -> None:
            for packet in packets:
                if codec.name == "h265":  # x265 gives arbitrary times of decoding to a clip shorter than its lead
                    packet.dts = next(order)
                output.mux(packet)

        for number, pixels in enumerate(frames):
            frame = _convert(pixels, codec, converter)
            frame.pts = number
            frame.time_base = 1 / rate_of(fps)
            write(stream.encode(frame))
        write(stream.encode())


def _pictures(segments: list[tuple[Path, int]], stream: av.VideoStream, fps: float) -> Iterator[av.Packet]:
    """Times of decoding are counted afresh: a very short segment has no reordering, and so another lead."""
    lead = None
    for path, first_frame in segments:
        with open_media(path, only_packets=True) as source:
            for number, packet in enumerate((each for each in source.demux(video=0) if each.size), first_frame):
                assert packet.pts is not None
                ticks = 1 / rate_of(fps) / packet.time_base  # of one frame
                lead = -(packet.dts or 0) if lead is None else lead
                packet.pts, packet.dts = packet.pts + round(first_frame * ticks), round(number * ticks) - lead
                packet.duration = round(ticks)
                packet.stream = stream
                yield packet


def join(
    path: Path,
    container: str,
    segments: list[tuple[Path, int]],
    fps: float,
    audio: sound.Excerpt | None,
    text: str,
) -> None:
    """Copy segments, each given with the number of its first frame, into one file."""
    options = {"movflags": "+faststart"} if container in ("mp4", "mov") else {}
    delay = 0
    if container == "mp4":  # with no edit list, as YouTube advises, both tracks must start at 0 by themselves
        options = {"movflags": "+faststart+negative_cts_offsets", "use_editlist": "0", "avoid_negative_ts": "disabled"}
        delay = _AAC_DELAY
    if container == "mov" and len(text.encode()) > _LONGEST_MOV_COMMENT:
        options["movflags"] += "+use_metadata_tags"
    with create_media(path, container, options) as output, open_media(segments[0][0]) as first:
        output.metadata["comment"] = text
        stream = output.add_stream_from_template(first.streams.video[0], opaque=True)
        if stream.codec_context.name == "hevc" and container in ("mp4", "mov"):
            stream.codec_context.codec_tag = "hvc1"  # Apple's players refuse the default, hev1
        tracks = [_pictures(segments, stream, fps)]
        if audio:
            track = output.add_stream("libopus" if container == "webm" else "aac", sound.RATE, layout="stereo")
            track.codec_context.bit_rate = _OPUS_RATE if container == "webm" else _AAC_RATE
            tracks.append(sound.packets(audio, track, delay))
        for packet in heapq.merge(*tracks, key=lambda packet: (packet.dts or 0) * packet.time_base):
            output.mux(packet)
