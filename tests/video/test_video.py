"""Frames against direct renders; the camera; the files."""

import math
import struct
import wave

import av
import gmpy2
import numpy as np
import OpenEXR
import pytest
from filming import blurred, camera_of, direct_frame, film_of, frames_of
from helpers import decoded, numbered, psnr
from PIL import Image, ImageSequence
from truth import near_misiurewicz

import deepzoom as dz
from deepzoom.color.space import quantise, to_linear
from deepzoom.video import segments
from deepzoom.view import log2_of

TARGET = dz.View("-0.7453", "0.1127", "600", rotate=40)


def descent(view, octaves, degrees, seconds=1):
    """A script that zooms and turns about the centre, and ends on the view."""
    start = {"time": 0, "depth": str(gmpy2.exp2(log2_of(view.zoom) - octaves)), "rotate": view.rotate - degrees}
    return {"version": 1, "keyframe": [start, {"time": seconds, "depth": "final", "rotate": "final"}]}


@pytest.mark.parametrize(
    ("view", "octaves", "size"),
    [
        (dz.View("-0.1011", "0.9563", 40), 3, (320, 180)),
        (dz.View(0, 1, "1e310", rotate=30), 14, (320, 180)),  # across 1e308
        (near_misiurewicz(3, 20).replace(reflect=True), 1.5, (181, 241)),
        (dz.View("-1.7548776662", 0, 60), 2, (320, 180)),
        (dz.View("-0.1011", "0.9563", 40), 3, (560, 316)),  # large enough for coarser corners
    ],
)
def test_frames_match_direct_renders(view, octaves, size):
    film = film_of(view, size, fps=6, script=descent(view, octaves, 50))
    for number, frame in enumerate(frames_of(film, range(6))):
        true = direct_frame(film, number)
        centre = np.s_[size[1] // 2 - 8 : size[1] // 2 + 8, size[0] // 2 - 8 : size[0] // 2 + 8]
        assert psnr(frame, true) > 30
        assert psnr(frame[centre], true[centre]) > 30
        # Every frame crosses every border between strips; on those rings it must be no worse.
        rows, columns = np.indices(size[::-1]) + 0.5
        radius = np.hypot(rows - size[1] / 2, columns - size[0] / 2).clip(0.5)
        place = film.shots.depths[number] - np.log2(radius / size[1])
        border = abs(place - np.rint(place)) * radius * math.log(2) < 1
        assert psnr(frame[border], true[border]) > 30


def test_frames_that_share_a_picture_are_as_true_and_as_sharp_as_the_rest():
    view = dz.View("-0.1011", "0.9563", 40)
    film = film_of(view, (320, 180), fps=60, script=descent(view, 1, 10))
    numbers = range(24, 36)
    assert len({film.shots.shot_of(number).key for number in numbers}) <= 4
    for number, frame in zip(numbers, frames_of(film, numbers), strict=True):
        true = direct_frame(film, number)
        assert psnr(frame, true) > 30
        assert 0.75 < (frame - blurred(frame, 1)).std() / (true - blurred(true, 1)).std() < 1.1


def test_the_camera_is_even_eased_and_held():
    camera = camera_of(dz.View(0, 1, 2**60, 350), speed=3, hold=1.5)
    times = np.arange(0, camera.duration, 0.02)
    poses = camera.at(times)
    speed = np.diff(poses.depth) / 0.02
    assert (speed[times[1:] < 1.5] == 0).all()
    assert speed[(times[1:] > 4) & (times[1:] < camera.duration - 4)] == pytest.approx(3, rel=1e-3)
    assert abs(np.diff(speed)).max() < 0.08
    assert (poses.depth[-1], poses.rotate[-1]) == pytest.approx((60, -10))  # the short way round


def test_the_camera_lingers():
    camera = camera_of(dz.Location(dz.View(0, 1, 2**60), stops=((str(2**30), 70.0),)), duration=30, linger=4)
    poses = camera.at(np.linspace(0, 30, 3001))
    speed, stop = np.diff(poses.depth), np.searchsorted(poses.depth, 30)
    assert camera.duration == pytest.approx(30)
    assert speed[stop] < speed.max() / 4
    assert poses.rotate[stop] == pytest.approx(70, abs=0.1)


@pytest.mark.parametrize(
    ("name", "codec", "decoder"),
    [
        ("a.mp4", None, "h264"),
        ("a.mp4", "h265", "hevc"),
        ("a.mkv", "av1", "libdav1d"),
        ("a.webm", None, "vp9"),
        ("a.mov", None, "prores"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*featureless", "ignore:.*is cut short")
def test_video_files(tmp_path, name, codec, decoder):
    with wave.open(str(tmp_path / "tone.wav"), "wb") as sound:
        sound.setparams((1, 2, 22050, 0, "NONE", ""))
        sound.writeframes((np.sin(np.arange(66150) / 8) * 9000).astype("<i2").tobytes())
    options = {"size": (128, 72), "fps": 10, "duration": 1.2, "style": dz.Style(palette=["#e02020"], lines=0, relief=0)}
    dz.zoom_video(dz.View(2, 2, 4), tmp_path / name, codec=codec, audio=tmp_path / "tone.wav", **options)
    with av.open(str(tmp_path / name)) as container:
        context = container.streams.video[0].codec_context
        assert (context.name, context.colorspace, context.color_primaries) == (decoder, 1, 1)
        assert context.pix_fmt == ("yuv422p10le" if decoder == "prores" else "yuv420p")
        heard = sum(frame.samples / frame.sample_rate for frame in container.decode(audio=0))
    assert heard == pytest.approx(1.2, abs=0.06)
    frames = decoded(tmp_path / name)
    assert len(frames) == 12
    assert frames[-1].mean(axis=(0, 1)) == pytest.approx([0xE0, 0x20, 0x20], abs=4)
    if name == "a.mp4":
        data = (tmp_path / name).read_bytes()
        assert data.index(b"moov") < data.index(b"mdat")


def test_a_song_whose_tags_are_not_utf8(tmp_path):
    def chunk(name, body):
        return name + struct.pack("<I", len(body)) + body

    form = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 1, 8000, 16000, 2, 16))
    tags = chunk(b"LIST", b"INFO" + chunk(b"INAM", "Cafés\0".encode("latin-1")))
    (tmp_path / "song.wav").write_bytes(chunk(b"RIFF", b"WAVE" + form + tags + chunk(b"data", bytes(16000))))
    dz.zoom_video(TARGET, tmp_path / "a.mp4", size=(32, 18), duration=1, audio=tmp_path / "song.wav")
    with av.open(str(tmp_path / "a.mp4")) as container:
        assert len(container.streams.audio) == 1


@pytest.mark.filterwarnings("ignore:.*featureless")
def test_red_is_converted_by_bt709(tmp_path):
    dz.zoom_video(
        dz.View(2, 2, 4), tmp_path / "a.mp4", (64, 64), duration=0.2, style=dz.Style(palette=["red"], lines=0, relief=0)
    )
    with av.open(str(tmp_path / "a.mp4")) as container:
        luma = list(container.decode(video=0))[-1].to_ndarray()[:64]
    assert luma.mean() == pytest.approx(16 + 219 * 0.2126, abs=1.5)


@pytest.mark.parametrize("suffix", [".gif", ".webp"])
def test_animations_of_odd_size(tmp_path, suffix):
    for name in (f"a{suffix}", "frames"):
        quality = {"quality": 95} if name == "a.webp" else {}
        dz.zoom_video(TARGET, tmp_path / name, (97, 55), fps=10, duration=1, hold=0, **quality)
    with Image.open(tmp_path / f"a{suffix}") as animation:
        assert (animation.n_frames, animation.size, animation.info["loop"]) == (10, (97, 55), 0)
        animation.seek(9)
        assert psnr(np.asarray(animation.convert("RGB")), numbered(tmp_path / "frames")[-1]) > 24


def test_a_film_runs_from_the_whole_set_to_the_upright_minibrot(tmp_path, dive):
    path = dive("1e12", 2, 0, "mix")
    dz.zoom_video(path, tmp_path / "in", (160, 90), fps=4, duration=3)
    dz.zoom_video(path, tmp_path / "out", (160, 90), fps=4, duration=3, reverse=True)
    inward, outward = numbered(tmp_path / "in"), numbered(tmp_path / "out")
    assert all(psnr(a, b) > 45 for a, b in zip(inward, outward[::-1], strict=True))
    whole, last = np.isinf(dz.render(dz.View(), (160, 90)).escape_time), inward[-1].max(axis=2) < 25
    assert (whole & last).sum() > 0.75 * (whole | last).sum()
    first = inward[0].max(axis=2) < 25
    assert first.sum() > 200
    assert not first[[0, -1]].any()


def test_motion_blur_is_the_mean_in_linear_light():
    view = dz.View(0, 1, "1e5")
    options = {"style": dz.Style(relief=0), "script": descent(view, 1, 40)}
    frame = frames_of(film_of(view, (128, 72), fps=5, motion_blur=0.5, **options), range(2, 3))[0]
    sharp = film_of(view, (128, 72), fps=101, **options)  # its shutter is open for ten of these frames
    true = quantise(np.mean([to_linear(direct_frame(sharp, number) / 255) for number in range(45, 56)], axis=0), 8)
    assert psnr(frame, true) > max(35, 5 + psnr(frame, direct_frame(sharp, 50)))


def test_a_script(tmp_path):
    script = tmp_path / "camera.toml"
    frames = [
        "time = 0\ndepth = 100",
        'time = 1\ndepth = "final"\nrotate = "final"',
        "time = 2\noffset = 0.5",
        "time = 3\noffset = 1",
    ]
    script.write_text("".join(f"[[keyframe]]\n{frame}\n" for frame in frames))
    dz.zoom_video(TARGET, tmp_path / "sharp", (96, 54), fps=7 / 3, script=script)
    sharp = numbered(tmp_path / "sharp")
    assert psnr(sharp[2], sharp[6]) > 45 > 20 > psnr(sharp[2], sharp[4])  # a whole cycle of the palette, and half
    script.write_text("[[keyframe]]\ntime = 1\n[[keyframe]]\ntime = 1\n")
    with pytest.raises(dz.InputError, match=r"camera\.toml: keyframe 2: time"):
        dz.zoom_video(TARGET, tmp_path / "a.mp4", script=script)


@pytest.mark.filterwarnings("ignore:ExponentialMap")
def test_keyframes_for_zoomasm(command, tmp_path):
    command("keyframes --re -0.1 --im 0.9 --zoom 8 --size 90x10 -o keys")
    paths = sorted((tmp_path / "keys").iterdir())
    zooms = [float(dz.load_view(path).zoom) for path in paths]
    assert zooms == [2.0 ** (16 - index) for index in range(21)]
    channels = OpenEXR.File(str(paths[10]), separate_channels=True).channels()
    checked = 0
    for column, row in [(0, 0), (20, 9), (45, 3), (70, 5)]:
        pixel = 4 / (zooms[10] * 10) * 2 ** (-row / 10)
        c = -0.1 + 0.9j + pixel * math.hypot(90, 10) / 2 * np.exp(-2j * math.pi * column / 90)
        if math.isfinite(time := float(dz.dynamics.escape_time(complex(c), iterations=2000))):
            count = channels["N"].pixels[row, column] - 1024 + float(channels["NF"].pixels[row, column])
            assert count == pytest.approx(time + math.log2(math.log(10000)), abs=1e-4)
            distance = math.hypot(channels["DEX"].pixels[row, column], channels["DEY"].pixels[row, column])
            assert distance * pixel == pytest.approx(float(dz.dynamics.distance_bounds(complex(c))[1]) / 2, rel=0.01)
            checked += 1
    assert checked >= 2


@pytest.mark.parametrize("suffix", [".mov", ".mp4", ".mkv"])
def test_a_very_long_location_is_kept(tmp_path, suffix):
    view = dz.View("-0.75" + "0123456789" * 7000 + "1", 0.1, 2)
    dz.zoom_video(view, tmp_path / f"a{suffix}", (32, 18), duration=0.1)
    assert dz.load_view(tmp_path / f"a{suffix}") == view


def test_prores_frames_say_bt709(tmp_path):
    dz.zoom_video(TARGET, tmp_path / "a.mov", (32, 18), duration=0.1)
    header = (tmp_path / "a.mov").read_bytes().partition(b"icpf")[2]
    can_tag = hasattr(av.VideoFrame, "color_primaries")  # else they are left unspecified
    assert header[14:17] == (b"\1\1\1" if can_tag else b"\2\2\1")  # primaries, transfer and matrix


@pytest.mark.parametrize("codec", ["h264", "h265"])
@pytest.mark.parametrize("frames", [9, 10])
def test_a_short_last_segment_keeps_the_rate(tmp_path, monkeypatch, codec, frames):
    monkeypatch.setattr(segments, "runs_of", lambda numbers, fps: [numbers[:8], numbers[8:]])
    dz.zoom_video(TARGET, tmp_path / "a.mp4", (32, 18), duration=frames / 30, codec=codec, work=tmp_path / "work")
    with av.open(str(tmp_path / "a.mp4")) as film:
        assert film.streams.video[0].average_rate == 30
        assert [round(frame.time * 30, 6) for frame in film.decode(video=0)] == list(range(frames))


def test_a_gif_that_is_too_fast(tmp_path):
    with pytest.warns(dz.DeepZoomWarning, match="cannot hold 50.9"):
        dz.zoom_video(TARGET, tmp_path / "a.gif", (32, 18), fps=50.9, duration=1, hold=0)
    with Image.open(tmp_path / "a.gif") as gif:
        assert {frame.info["duration"] for frame in ImageSequence.Iterator(gif)} == {20}


def test_an_upright_film_starts_on_the_whole_set(tmp_path):
    dz.zoom_video(TARGET, tmp_path / "a", (45, 120), fps=2, duration=1)
    black = numbered(tmp_path / "a")[0].max(axis=2) < 25
    assert black.any()
    assert not black[:, [0, -1]].any()
