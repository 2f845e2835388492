"""The beats of a song."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.errors import InputError
from deepzoom.support import progress
from deepzoom.video.encoding import sound

_RATE, _HOP = 24_000, 128  # samples a second, and between looks for an onset
_WINDOW = 512  # samples: a short one places an onset to within a few milliseconds
_BASS_RATE, _ONSET_SECONDS = 300, 0.08
_OFF_BEAT = 3  # times as much bass between the beats as on them
_FEWEST = 4
_MOST_BEATS = 1_000_000
_STEADY = 0.06  # of a beat: a song whose beats stray less than this from an even pulse has one


@dataclass(frozen=True)
class Beats:
    known: np.ndarray  # seconds; they go on past the last at the mean rate
    interval: float

    def time_of(self, beat: np.ndarray | float) -> np.ndarray:
        """The first is beat 0."""
        last = len(self.known) - 1
        return np.interp(beat, np.arange(last + 1), self.known) + np.maximum(beat - last, 0) * self.interval

    def all(self) -> np.ndarray:
        return self.time_of(np.arange(_MOST_BEATS))


def even_beats(bpm: float) -> Beats:
    return Beats(np.zeros(1), 60 / bpm)


def _bass_onset(bass: np.ndarray, times: np.ndarray) -> float:
    """The mean rise in its power at these times."""
    energy = np.append(0, np.cumsum(bass.astype(float) ** 2))
    moments = times + _ONSET_SECONDS * np.array([[-1], [0], [1]])
    before, at, after = np.interp(moments * _BASS_RATE, np.arange(len(energy)), energy)
    return float(np.maximum((after - at) - (at - before), 0).mean())


def beats_in(song: sound.Song) -> Beats:
    try:
        import librosa
    except ImportError:
        raise InputError(
            "`bpm=auto` needs librosa: install deepzoom with its 'music' extra, or give the tempo"
        ) from None
    with progress.stage("Beats", None):
        wave = sound.mono(song, _RATE)
        onsets = librosa.onset.onset_strength(y=wave, sr=_RATE, hop_length=_HOP, n_fft=_WINDOW, n_mels=40)
        _, times = librosa.beat.beat_track(onset_envelope=onsets, sr=_RATE, hop_length=_HOP, units="time")
    if len(times) < _FEWEST:
        raise InputError(f"no beat was found in {song.path}; give the tempo, as in `bpm=120`")
    interval, start = np.polyfit(np.arange(len(times)), times, 1)
    even = start + interval * np.arange(len(times))
    times = even if np.quantile(abs(times - even), 0.9) < _STEADY * interval else times
    bass = sound.thinned(wave, _RATE // _BASS_RATE)
    if _bass_onset(bass, times + interval / 2) > _OFF_BEAT * _bass_onset(bass, times):
        times = times + interval / 2  # the tracker has followed the cymbals between the beats
    # The tracker misses the beats of a quiet opening, and one at the very start.
    earlier = times[0] - interval * np.arange(math.floor(times[0] / interval + _STEADY), 0, -1)
    beats = Beats(np.append(earlier, times).clip(0), float(interval))
    progress.note(f"Found {60 / interval:.1f} beats a minute, the first at {beats.known[0]:.2f} s.")
    return beats
