"""Who may talk to the server, and what a session makes of what it is told."""

import contextlib
import http.client
import json
import os
import queue
import random
import re
import socket
import urllib.parse
from pathlib import Path

import psutil
import pytest
from browsing import serving
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

import deepzoom as dz
from deepzoom.engine import Scene
from deepzoom.explorer.jobs.job_queue import MOST_JOBS, JobQueue
from deepzoom.explorer.messages import MOST_BYTES, Message, packed
from deepzoom.explorer.moving import moved, point_of
from deepzoom.explorer.pictures import references, viewer
from deepzoom.explorer.session import Session
from deepzoom.explorer.touring import Tour
from deepzoom.formats import read_fragment, write_fragment


def get(address, path, **headers):
    with contextlib.closing(http.client.HTTPConnection(urllib.parse.urlsplit(address).netloc)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, response.headers, response.read()


def dial(address, has_token=True, **options):
    parts = urllib.parse.urlsplit(address)
    host, query = options.pop("host", parts.netloc), parts.query * has_token
    plain = socket.create_connection((parts.hostname, parts.port))
    return connect(f"ws://{host}/socket?{query}", sock=plain, max_size=None, **options)


def hear(connection, kind):
    while True:
        frame = connection.recv(120)
        if (message := json.loads(frame[4 : 4 + int.from_bytes(frame[:4])]))["kind"] == kind:
            return message


def test_it_listens_on_the_loopback_address_alone(tmp_path):
    with serving(tmp_path) as (process, address):
        assert [each.laddr.ip for each in psutil.Process(process.pid).net_connections()] == ["127.0.0.1"]
        with pytest.raises(dz.InputError, match="cannot listen"):
            dz.explore(port=urllib.parse.urlsplit(address).port, browser=False)


def test_only_its_own_page_with_the_token_is_answered(site):
    address, query = site[1], urllib.parse.urlsplit(site[1]).query
    status, headers, _ = get(address, f"/?{query}")
    cookie, *attributes = headers["Set-Cookie"].split("; ")
    assert (status, {"HttpOnly", "SameSite=Strict"} <= set(attributes)) == (200, True)
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert get(address, "/app.js", Cookie=cookie)[0] == 200
    for path in ("/", "/app.js", "/files/1", "/?token=", "/?token=%C3%A9", f"/?{query}x"):
        status, headers, _ = get(address, path)
        assert (status, headers["Set-Cookie"]) == (403, None)
    for foreign in ({"Host": "example.org"}, {"Host": "127.0.0.1.example.org"}, {"Origin": "http://127.0.0.1:1"}):
        assert get(address, f"/?{query}", Cookie=cookie, **foreign)[0] == 403
    for path in ("/../server.py", "/..%2Fserver.py", "/files/..%2F..%2Fa", "/files/99999"):
        assert get(address, path, Cookie=cookie)[0] == 404
    for options in (
        {"has_token": False},
        {"origin": "http://example.org"},
        {"origin": "null"},
        {"host": "example.org"},
    ):
        with pytest.raises(InvalidStatus, match="403"):
            dial(address, **options)


def test_an_oversized_message_ends_only_its_own_connection(site):
    def send_too_much():
        large.send(bytes(MOST_BYTES + 1))
        large.recv(60)

    with dial(site[1]) as other, dial(site[1]) as large:
        with pytest.raises(ConnectionClosed):
            send_too_much()
        other.send("[not json")
        assert "JSON" in hear(other, "trouble")["text"]


@pytest.mark.parametrize(
    "name", ["../../escaped", "/tmp/escaped", "..\\escaped", "<script>escaped</script>", "escaped\0"]
)
def test_a_name_cannot_leave_the_folder_or_replace_a_file(site, name):
    before = {path: path.read_bytes() for path in site[0].rglob("*") if path.is_file()}
    with dial(site[1]) as connection:
        connection.send(packed({"kind": "save", "name": name, "suffix": ".toml", "request": 0}, b""))
        file = hear(connection, "done")["result"]["file"]
        connection.send(packed({"kind": "save", "suffix": "/../a.toml"}, b""))
        assert "unknown format" in hear(connection, "trouble")["text"]
        connection.send(packed({"kind": "drop", "name": name + ".toml", "request": 1}, b"re = 0\nim = 1\nzoom = 2"))
        assert "result" in hear(connection, "done")
    assert file.removesuffix(".toml").replace("-", "").isalnum()
    assert {path for path in site[0].rglob("*") if path.is_file()} - before.keys() == {site[0] / "out" / file}
    assert all(path.read_bytes() == content for path, content in before.items())


@pytest.fixture
def session(tmp_path, monkeypatch):
    """Calls that tell a session something, and that wait for what it says."""
    monkeypatch.setenv("DEEPZOOM_DATA_DIR", str(tmp_path / "data"))
    said, jobs = queue.SimpleQueue(), JobQueue(tmp_path)
    made = Session(None, jobs, Tour(), lambda message, data=b"": said.put(message))

    def tell(kind, **values):
        made.receive(lambda: Message({"kind": kind, **values}))

    def wait(kind, **values):
        while True:
            if (message := said.get(timeout=120))["kind"] == "picture":
                tell("seen")
            assert "in deepzoom itself" not in message.get("text", "")
            if message["kind"] == kind and values.items() <= message.items():
                return message

    yield tell, wait
    made.close()
    jobs.close()


def test_a_change_of_colour_iterates_nothing_and_a_draft_reuses_the_orbit(session, monkeypatch):
    tell, wait = session
    tell("hello", size="64x36", fragment="re=0&im=1&zoom=1e500")
    wait("picture", final=True)
    with monkeypatch.context() as patch:
        patch.setattr(Scene, "field", None)
        tell("restyle", look="silk")
        wait("picture", final=True, edition=2)
    orbits, compute = [], references.reference_for
    monkeypatch.setattr(references, "reference_for", lambda *given: orbits.append(given) or compute(*given))
    monkeypatch.setattr(viewer.Viewer, "_refine", lambda *_: None)
    tell("move", base=-1, name=1, scale=[0.1, 0], shift=[0.3, 0.2])
    wait("picture", name=1)
    assert not orbits


def test_a_new_view_does_not_wait_for_an_endless_one(session):
    tell, wait = session
    tell("hello", size="640x360", fragment="re=0.25&im=0&zoom=1e13&iterations=1e14")
    wait("view")
    tell("resize", size="64x36")
    tell("home")
    assert wait("picture", final=True)["edition"] == 3


def test_no_message_breaks_a_session(session):
    (tell, wait), rng = session, random.Random(0)
    kinds = "hello resize move follow adjust restyle paste drop ray seek leap names inspect spell mark unmark"
    kinds += " fetch forget x"
    keys = "size fragment base name scale shift at radius power iterations look palette glow text what share number"
    values = [
        None,
        -1,
        0,
        2,
        0.5,
        1e308,
        "",
        "x",
        "\ud800",
        "9x9",
        [],
        [0, 0],
        [1e-300, 0],
        [0.5, "a"],
        {},
        True,
        "1/3",
    ]
    tell("hello", size="9x9")
    for request in range(600):
        tell(
            rng.choice(kinds.split()),
            request=request,
            **{key: rng.choice(values) for key in rng.sample(keys.split(), 12)},
        )
        tell("spell", what="command", request=-1)
        wait("done", request=-1)


def test_copied_texts_make_the_same_picture(session, command, tmp_path):
    tell, wait = session
    view, style = (
        dz.View(0, 1, 9, 20, iterations=999, reflect=True, stretch=2),
        dz.Style.preset("silk").replace(palette=["red"]),
    )
    tell("hello", size="32x18", fragment=write_fragment(view, style))

    def text(what):
        tell("spell", what=what, request=1)
        return wait("done")["result"]["text"]

    command(text("command").removeprefix("deepzoom "))
    first = (tmp_path / "mandelbrot.png").read_bytes()
    exec(text("python"), {})
    assert (tmp_path / "mandelbrot.png").read_bytes() == first
    for location in (dz.load_location(tmp_path / "mandelbrot.png"), dz.parse_location(text("location"))):
        assert (location.view, location.style()) == (view, style)


@pytest.mark.parametrize("text", ["-0.75, 0.1", "-0.75,0.1", "−0.75 + 0.1i", "-.75+1e-1 i", " -0.75 0.1\n"])
def test_a_bare_point_is_shown_at_the_present_zoom(session, text):
    tell, wait = session
    tell("hello", size="8x8", fragment="re=0&im=1&zoom=50")
    for unclear in ("-0,75", "-0.75 0.1 600"):
        tell("paste", text=unclear)
        assert re.search("no location|cannot tell", wait("trouble")["text"])
    tell("paste", text=text)
    assert read_fragment(wait("view")["fragment"]).view == dz.View("-0.75", "0.1", 50)


def test_the_end_of_a_dive_is_saved_with_its_stops(session, tmp_path):
    tell, wait = session
    tell("hello", size="8x8")
    tell("dive", depth="1e9", seed=0, route="mix")
    while float(read_fragment(fragment := wait("thumbnail")["fragment"]).view.zoom) < 1e8:
        pass
    tell("follow", fragment=fragment)
    tell("save", suffix=".toml", request=1)
    assert dz.load_location(tmp_path / wait("done", request=1)["result"]["file"]).stops


def test_the_queue_of_jobs_has_a_limit(session, tmp_path):
    tell, wait = session
    for _ in range(MOST_JOBS + 1):
        tell("order", what="film", suffix=".mp4", duration=3000)
    assert "waiting already" in wait("trouble")["text"]


@pytest.mark.parametrize(
    "view", [dz.View(0, 1, "1e400", 30), dz.View(0, 1, 5, 30, reflect=True, stretch=2, stretch_angle=10)]
)
def test_a_move_holds_every_point(view):
    scale, shift = 0.3 + 0.2j, 0.5 - 0.25j
    for point in (0, 1, 1j):
        gap = point_of(moved(view, scale, shift), point) - point_of(view, scale * point + shift)
        assert abs(gap) < 1e-7 * abs(point_of(view, 1) - point_of(view, 0))


def test_many_cookies_do_no_harm_and_old_ones_expire(site):
    cookies = "; ".join([f"other={'x' * 9000}", *(f"deepzoom-{port}={'t' * 32}" for port in range(1, 171))])
    with dial(site[1], additional_headers={"Cookie": cookies}) as connection:
        connection.send(json.dumps({"kind": "hello", "size": "8x8"}))
        assert hear(connection, "welcome")
    headers = get(site[1], "/?" + urllib.parse.urlsplit(site[1]).query, Cookie=cookies)[1]
    expired = [each.partition("=")[0] for each in headers.get_all("Set-Cookie") if "Max-Age=0" in each]
    assert expired == [f"deepzoom-{port}" for port in range(1, 51)]


def test_a_job_is_out_of_reach_of_its_parents_signals_and_leaves_standard_input_alone(tmp_path):
    jobs, news = JobQueue(tmp_path), queue.SimpleQueue()
    with contextlib.closing(jobs):
        jobs.watch(news.put)
        location = 're = "0"\nim = "1"\nzoom = "1e9"'
        order = {"location": location, "size": (64, 36), "film": {"duration": 3000}, "tour": None}
        jobs.start("film", order, "a", ".mp4")
        while "stage" not in news.get(timeout=120):
            pass
        (job,) = [child for child in psutil.Process().children() if child.cmdline()[-1].endswith("jobs.process")]
        assert os.getpgid(job.pid) != os.getpgrp()
        assert Path(f"/proc/{job.pid}/fd/0").readlink() == Path(os.devnull)
