"""Films fit their shape and their song, are tried before long work, and are not lost after it."""

import math
import signal
from fractions import Fraction

import av
import numpy as np
import pytest
from helpers import DEEPZOOM, Notes, decoded, numbered, start, wait_for
from test_sound import song

import deepzoom as dz
from deepzoom.formats import work
from deepzoom.support import checks, progress
from deepzoom.video import planning, zoom
from deepzoom.video.encoding import encoder
from deepzoom.video.encoding.codecs import CODECS

TARGET = dz.View(0, 1, 4)
AIRPLANE = dz.View("-1.7548", 0, 50)


def touches_an_edge(is_inside):
    return is_inside[[0, -1]].any() or is_inside[:, [0, -1]].any()


@pytest.mark.parametrize("size", [(90, 160), (120, 120), (60, 200)])
def test_a_found_minibrot_is_whole_in_any_shape(command, tmp_path, size):
    """Its needle ends at −2 of its sizes from the nucleus, and the rest lies within 1.2."""
    minibrot, shape = dz.find_minibrot(AIRPLANE), f"{size[0]}x{size[1]}"
    dz.save_location(minibrot, "a.toml")
    command(f"render a.toml --size {shape} -o a.npz")
    dz.zoom_video(minibrot, tmp_path / "frames", size, fps=2, duration=1)
    for view in (minibrot.view(size), dz.load_view("a.npz"), dz.load_view(tmp_path / "frames/frame-0000001.png")):
        half_width = 2 / float(view.zoom) * size[0] / size[1]
        assert 2.1 < half_width / float(abs(minibrot.size)) < 2.3
    assert not touches_an_edge(np.isinf(dz.load_field("a.npz").escape_time))
    assert command("info a.toml --zoom 77 --json")["zoom"] == "77"


def test_times_and_rates_as_people_write_them(command):
    command("zoom --im 1 --zoom 4 --size 16x16 --duration 0:02 --hold 0.5s --fps 24000/1001 -o a.mp4")
    with av.open("a.mp4") as film:
        assert (film.streams.video[0].average_rate, film.streams.video[0].frames) == (Fraction(24000, 1001), 48)
    for text, seconds in {"1:02:03": 3723, "1m30s": 90, "2:05.5": 125.5, "2 min": 120}.items():
        assert zoom.FilmOptions(duration=text).duration == seconds
    for wrong in ({"duration": "1:75"}, {"duration": "m"}, {"fps": "30/0"}):
        with pytest.raises(dz.InputError, match=next(iter(wrong))):
            zoom.FilmOptions(**wrong)


@pytest.mark.parametrize(("duration", "fate"), [(0.25, "cut short"), (2, "ends in silence")])
def test_a_song_of_another_length_gets_a_warning(tmp_path, duration, fate):
    (path := tmp_path / "a.wav").write_bytes(song("wav", "pcm_s16le", 8000, "mono"))
    with pytest.warns(dz.DeepZoomWarning, match=f"lasts 1.0 s.*{fate}.*duration=audio"):
        dz.zoom_video(TARGET, tmp_path / "a.mp4", (16, 16), fps=4, duration=duration, audio=path)


def test_what_an_encoder_refuses_is_refused_before_the_dive(tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "dive", None)
    monkeypatch.setattr(checks, "memory_allowed", lambda: math.inf)
    with pytest.raises(dz.InputError, match="encoder refuses h265 of 8192x16"):
        dz.zoom_video(dz.View(), tmp_path / "a.mp4", (8192, 16), depth="1e9", codec="h265")
    assert not list(tmp_path.iterdir())


def test_av1_at_8k_has_a_preset_that_its_encoder_allows():
    assert [CODECS["av1"].options(75, "small", size, 30)["preset"] for size in [(5120, 2880), (6144, 3456)]] == [
        "4",
        "5",
    ]


def _chroma_position(path):
    """From H.264's own header, by way of FFmpeg's decoder: 2 is the centre."""
    with av.open(str(path)) as film:
        graph = av.filter.Graph()
        graph.link_nodes(
            graph.add_buffer(template=film.streams.video[0]), graph.add("showinfo"), graph.add("buffersink")
        )
        graph.configure()
        level = av.logging.get_level()
        av.logging.set_level(av.logging.INFO)
        with av.logging.Capture() as lines:
            graph.push(next(film.decode(video=0)))
            graph.pull()
        av.logging.set_level(level)
    return "".join(line[2] for line in lines).partition("cl:")[2].split()[0]


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "h264"), ("a.mp4", "h265")])
def test_chroma_is_tagged_as_centred(tmp_path, name, codec):
    dz.zoom_video(TARGET, tmp_path / name, (64, 64), fps=2, duration=1, codec=codec)
    assert _chroma_position(tmp_path / name) == "center"


def test_frames_outlast_a_failure_to_join_them(tmp_path, monkeypatch):
    join = encoder.join

    def full(path, container, segments, fps, audio, text):
        if text:  # not the trial
            raise OSError(28, "No space left on device")
        join(path, container, segments, fps, audio, text)

    monkeypatch.setattr(encoder, "join", full)
    with pytest.raises(dz.OutputError, match=r"No space.*kept in 2 parts"):
        dz.zoom_video(TARGET, tmp_path / "a.mp4", (16, 16), duration=4)
    assert [len(decoded(path)) for path in sorted(tmp_path.iterdir())] == [60, 60]


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGHUP])
def test_a_killed_film_leaves_nothing_for_long(tmp_path, number):
    line = "zoom --im 1 --zoom 1e9 --size 320x180 --duration 100 -o"
    process = start([*DEEPZOOM, *line.split(), str(tmp_path / "a.mp4")])
    wait_for(lambda: len(list(tmp_path.iterdir())) > 3)
    dz.save_view(TARGET, tmp_path / "b.toml")  # which must leave a running job's files alone
    assert len(list(tmp_path.iterdir())) > 4
    process.send_signal(number)
    assert "Traceback" not in process.communicate()[1]
    if number == signal.SIGKILL:
        dz.save_view(TARGET, tmp_path / "b.toml")
    else:
        assert process.returncode == 128 + number
    assert [path.name for path in tmp_path.iterdir()] == ["b.toml"]


def test_a_long_job_is_told_of_work_folders_and_says_when_it_resumes(tmp_path, monkeypatch):
    def notes_of(name, **options):
        with progress.listening(notes := Notes()):
            dz.zoom_video(TARGET, tmp_path / name, (16, 16), fps=2, duration=2, **options)
        return " ".join(notes)

    assert "work" not in notes_of("a.mp4")
    monkeypatch.setattr(work, "_LONG_JOB_SECONDS", 0)
    assert "`work=FOLDER`" in notes_of("a.mp4")
    assert "`work" not in notes_of("a.mp4", work=tmp_path / "work")
    assert "Resuming: 4 of 4 frames" in notes_of("a.mp4", work=tmp_path / "work")
    assert "strips are in the work folder" in notes_of("frames", work=tmp_path / "work")
    assert len(numbered(tmp_path / "frames")) == 4
    for expected in ([], ["Resuming: 1 of 1 bands are in the work folder."]):
        with progress.listening(notes := Notes()):
            dz.render_file(TARGET, tmp_path / "a.png", (16, 16), work=tmp_path / "work")
        assert notes == expected
