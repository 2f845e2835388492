"""A song, read as forgivingly as a player would."""

import contextlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import av
import numpy as np

from deepzoom.errors import InputError, warn
from deepzoom.formats import open_media

RATE = 48_000
_FADE_SECONDS = 1.0
_UNNOTICED_SECONDS = 0.5  # between the lengths of a song and its film
_AUDIBLE_LOSS = 0.05  # the share of packets that may be skipped without a word


def _decoded(path: Path) -> Iterator[av.AudioFrame]:
    """Tags, padding and joins make packets that do not decode. They are skipped."""
    skipped = packets = 0
    try:
        with open_media(path) as source, contextlib.suppress(av.InvalidDataError, av.EOFError):
            for packet in source.demux(audio=0) if source.streams.audio else ():
                packets += 1
                try:
                    yield from packet.decode()
                except av.FFmpegError:
                    skipped += 1
    finally:
        if packets > skipped + 1 > _AUDIBLE_LOSS * packets + 3:
            message = f"{path}: {skipped:,} of {packets:,} packets are damaged, and are left out"
            warn(message)


def _stereo(path: Path) -> Iterator[np.ndarray]:
    """Its waves, from −1 to 1, whatever rate and channels each part of it has."""
    form = None
    resampler = av.AudioResampler()

    def waves(frame: av.AudioFrame | None) -> Iterator[np.ndarray]:
        return ((piece.to_ndarray() / 2**31).astype(np.float32) for piece in resampler.resample(frame))

    for frame in _decoded(path):
        if form != (form := (frame.format.name, frame.layout.name, frame.sample_rate)):
            yield from waves(None)
            # Only into integers does FFmpeg scale a mix of many channels so that it cannot clip.
            resampler = av.AudioResampler("s32p", "stereo", RATE)
        frame.pts = None
        yield from waves(frame)
    yield from waves(None)


@dataclass(frozen=True)
class Song:
    path: Path
    seconds: float

    def warn_unless_as_long_as(self, film_seconds: float) -> None:
        if abs(self.seconds - film_seconds) > _UNNOTICED_SECONDS:
            fate = "it is cut short" if self.seconds > film_seconds else "the film ends in silence"
            lengths = f"{self.path} lasts {self.seconds:.1f} s and the film {film_seconds:.1f} s"
            message = f"{lengths}, so {fate}; `duration=audio` would fit"
            warn(message)


def check_audio(path: Path) -> Song:
    """All of it is decoded, since a file's own word on its length is often wrong."""
    try:
        with warnings.catch_warnings(action="ignore"):
            samples = sum(wave.shape[1] for wave in _stereo(path))
    except av.FFmpegError as error:
        raise InputError(f"{path}: cannot read it as audio: {error.strerror}") from None
    if not samples:
        raise InputError(f"{path}: it has no sound")
    return Song(path, samples / RATE)


def thinned(wave: np.ndarray, step: int) -> np.ndarray:
    """The mean of each so many samples, which is filter enough for finding beats."""
    return wave[: len(wave) // step * step].reshape(-1, step).mean(axis=1)


def mono(song: Song, rate: int) -> np.ndarray:
    """All of it, at a rate that divides RATE."""
    with warnings.catch_warnings(action="ignore"):
        wave = np.concatenate([wave.mean(axis=0) for wave in _stereo(song.path)])
    return thinned(wave, RATE // rate)


@dataclass(frozen=True)
class Excerpt:
    path: Path
    start: float  # seconds
    seconds: float
    fades: bool  # at its end, unless that is the song's own or leads back to its start


def packets(excerpt: Excerpt, stream: av.AudioStream, delay: int) -> Iterator[av.Packet]:
    """It leaves out the first `delay` samples, for a file that cannot say that the encoder puts as many before them."""
    first = round(excerpt.start * RATE)
    end = first + round(excerpt.seconds * RATE)
    fade = min(_FADE_SECONDS, excerpt.seconds / 4) * RATE if excerpt.fades else 1
    read = 0
    for whole in _stereo(excerpt.path):
        places = read + np.arange(whole.shape[1])
        read += whole.shape[1]
        if (is_wanted := (places >= first + delay) & (places < end)).any():
            wave = (whole * np.minimum((end - places) / fade, 1))[:, is_wanted]
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(wave, np.float32), "fltp", "stereo")
            frame.sample_rate = RATE
            frame.pts = int(places[is_wanted][0]) - first
            frame.time_base = Fraction(1, RATE)
            yield from stream.encode(frame)
        if read >= end:
            break
    yield from stream.encode()
