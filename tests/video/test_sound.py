"""Songs that players play."""

import io

import av
import numpy as np
import pytest
from helpers import decoded

import deepzoom as dz
from deepzoom.video.encoding import sound


def song(container, codec, rate, layout, loudness=0.5):
    """A second of 440 Hz in every channel."""
    data, channels = io.BytesIO(), av.AudioLayout(layout).nb_channels
    wave = np.tile(loudness * np.sin(np.arange(rate) * 2 * np.pi * 440 / rate), (channels, 1)).astype(np.float32)
    with av.open(data, "w", format=container) as output:
        stream, frame = output.add_stream(codec, rate, layout=layout), av.AudioFrame.from_ndarray(wave, "fltp", layout)
        frame.sample_rate = rate
        output.mux([*stream.encode(frame), *stream.encode()])
    return data.getvalue()


def heard(tmp_path, data, seconds):
    (tmp_path / "song").write_bytes(data)
    dz.zoom_video(dz.View(0, 1, 4), tmp_path / "a.mp4", (32, 18), fps=2, duration=seconds, audio=tmp_path / "song")
    with av.open(str(tmp_path / "a.mp4")) as film:
        return np.concatenate([frame.to_ndarray()[0] for frame in film.decode(audio=0)])


@pytest.mark.parametrize("between", [b"", bytes(3000), b"LYRICSBEGIN" + b"la " * 700 + b"LYRICS200"])
@pytest.mark.parametrize(("rate", "layout"), [(44100, "stereo"), (32000, "mono")])
def test_two_songs_joined(tmp_path, rate, layout, between):
    wave = heard(
        tmp_path, song("mp3", "mp3", 44100, "stereo") + between + song("mp3", "mp3", rate, layout) + between, 2.5
    )
    assert len(wave) / sound.RATE == pytest.approx(2.05, abs=0.15)
    for start in (0.3, 1.4):
        part = wave[int(start * sound.RATE) :][: sound.RATE // 2]
        assert 2 * abs(np.fft.rfft(part)).argmax() == 440


def test_six_loud_channels_do_not_clip(tmp_path):
    assert 0.7 < abs(heard(tmp_path, song("ac3", "ac3", 48000, "5.1", 0.9), 1)[9000:40000]).max() < 1


def test_trouble_with_sound_does_not_cost_the_picture(tmp_path, monkeypatch):
    check = sound.check_audio
    monkeypatch.setattr(sound, "check_audio", lambda path: (check(path), path.unlink())[0])
    (tmp_path / "a.wav").write_bytes(song("wav", "pcm_s16le", 8000, "mono"))
    with pytest.warns(dz.DeepZoomWarning, match="has no sound"):
        dz.zoom_video(dz.View(0, 1, 4), tmp_path / "a.mp4", (32, 18), fps=4, duration=1, audio=tmp_path / "a.wav")
    assert len(decoded(tmp_path / "a.mp4")) == 4
