"""The command in a pipe, with files as people save them, and when things go wrong."""

import fcntl
import gzip
import os
import pty
import resource
import signal
import struct
import subprocess
import termios
import threading
import time
import unicodedata
from pathlib import Path

import pytest
from helpers import COMMAND, SAMPLE, parse, read_until, rudrico, save, start, word, written

import rudrico as library

RULES = "[surface='ação'] --> [lemma='ação']+.\n"
BEFORE = [[word("ação", "ação CAT=nou", "agir CAT=ver"), word(".", ". CAT=pun")]] * 2
AFTER = [library.Sentence([word("ação", "ação CAT=nou"), word(".", ". CAT=pun")])] * 2
FORMATS = ["xml", "cg", "apertium", "conllu"]
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
    "no-break spaces": lambda text: text.replace("\n", "\xa0\n").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip in two members": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("format_name", FORMATS)
def test_files_as_people_save_them(folder, format_name, saving):
    save("às regras/r.rules", SAVINGS[saving](RULES))
    save("in put", SAVINGS[saving](written(BEFORE, format_name)))
    done = rudrico("-r", "às regras/r.rules", "in put")
    assert (
        parse(unicodedata.normalize("NFC", done.out.replace("\r\n", "\n").replace("\r", "\n")), format_name)
        == AFTER
    )
    assert done.err.count("warning") == (2 if saving in ("windows-1252", "utf-16 without a mark") else 0)


def test_encodings_declared_and_named(folder):
    text = '<?xml version="1.0" encoding="ISO-8859-1"?><sentence><word name="ação"/></sentence>'
    done = rudrico(stdin=text.encode("latin-1"))
    assert (done.out, done.err) == (text.replace("ISO-8859-1", "UTF-8"), "")
    assert rudrico("--encoding", "koi8-r", stdin="^да/да<x>$".encode("koi8-r")).out == "^да/да<x>$"
    assert (
        "<stdin>:2:2: error: byte 0xE9" in rudrico(stdin="^é/é<x>$\n^".encode() + b"\xe9/e<x>$", code=1).err
    )


def test_an_ascii_locale(folder):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    save("ação.rules", RULES)
    save("l.txt", "ação.rules")
    text = written(BEFORE, "cg")
    assert parse(rudrico("-r", "l.txt", stdin=text, env=ascii_only).out, "cg") == AFTER
    assert "ação.rules:1" in rudrico("trace", "-r", "l.txt", "--word", "ação", stdin=text, env=ascii_only).out


def test_help_version_and_usage():
    assert "examples:" in rudrico("--help").out
    assert rudrico("--version").out == f"rudrico {library.__version__}\n"
    for arguments in (["--nonsense"], ["-j", "0"], ["--to", "pdf"], ["--encoding", "rot13"], ["eval"]):
        assert "usage:" in rudrico(*arguments, code=2).err


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("in.gz", gzip.compress(SAMPLE.read_bytes())[:-20], "gzip data is cut off"),
        ("in.xml", b"", "no root element"),
        ("in", bytes(range(256)) * 9, "binary data"),
        ("in", b"PK\x03\x04...", "zip archive"),
        ("in", b"Just some words.\n", "needs an analyser. Name one with --analyser"),
        ("in", RULES.encode(), "swapped"),
    ],
    ids=range(6),
)
def test_bad_input_leaves_the_output_alone(folder, name, content, message):
    done = rudrico(save(name, content), "-o", save("out", "precious"), code=1)
    assert done.err.startswith(f"{name}:") and message in done.err
    assert (folder / "out").read_text() == "precious"
    assert sorted(os.listdir()) == [name, "out"]


def test_other_mix_ups(folder):
    assert "swapped" in rudrico("-r", SAMPLE, save("r.rules", RULES), code=1).err
    assert "use --from xml" in rudrico("--from", "cg", SAMPLE, code=1).err
    assert "none.xml: error: cannot read it" in rudrico("none.xml", code=1).err
    assert "cannot write it" in rudrico(SAMPLE, "-o", "no/folder/out", code=1).err
    assert (
        "sentence 1 ('A casa"
        in rudrico("-r", save("l.rules", "[surface=S] --> S* S*."), SAMPLE, "--strict", code=1).err
    )


@pytest.mark.parametrize(
    ("format_name", "bad"),
    [
        ("xml", "<sentence><word/></sentence>"),
        ("apertium", "^a/a<n> $$\n"),
        ("cg", '"<b>"\n"<a\n\t"a" n\n"<.>"\n'),
        ("conllu", "1\ta\n\n"),
    ],
)
def test_keep_going(folder, format_name, bad):
    good = written(BEFORE, format_name)
    save("r.rules", RULES)
    whole = rudrico("-r", "r.rules", stdin=good).out
    assert rudrico("-r", "r.rules", stdin=good + bad + good, code=1).out.strip() == whole.strip()
    done = rudrico("-r", "r.rules", "--keep-going", stdin=good + bad + good)
    assert (done.out, done.err.count("passes through unchanged")) == (whole + bad + whole, 1)
    rudrico("--keep-going", stdin=good + good[: good.index("ção") + 2], code=1)


def test_output_may_be_the_input_a_link_a_pipe_or_gzip(folder):
    save("r.rules", RULES)
    path = save("in.cg", written(BEFORE, "cg"))
    path.chmod(0o640)
    Path("link").symlink_to("in.cg")
    rudrico("-r", "r.rules", "in.cg", "-o", "link")
    assert (parse(path.read_text(), "cg"), path.stat().st_mode & 0o777, Path("link").is_symlink()) == (
        AFTER,
        0o640,
        True,
    )
    rudrico("in.cg", "-o", "out.gz")
    assert (
        gzip.decompress(Path("out.gz").read_bytes())
        == rudrico("in.cg", "-o", "/dev/stdout").stdout
        == path.read_bytes()
    )
    os.mkfifo("fifo")
    with start("in.cg", "-o", "fifo"):
        assert Path("fifo").read_bytes() == path.read_bytes()


def test_a_full_disk(folder):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    assert (
        "out: error: cannot write it"
        in rudrico(SAMPLE, "-o", save("out", "precious"), code=1, preexec_fn=small_disk).err
    )
    assert (os.listdir(), Path("out").read_text()) == (["out"], "precious")


def children_of(process):
    return [
        int(pid)
        for path in Path(f"/proc/{process.pid}/task").glob("*/children")
        for pid in path.read_text().split()
    ]


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="needs Linux's /proc")
@pytest.mark.parametrize("victim", ["interrupt", "kill", "worker"])
def test_an_existing_file_survives(folder, victim):
    text = written(BEFORE * 5000, "cg").encode()
    with start(
        "-j",
        2,
        "-o",
        save("out", "precious"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        with open(process.stdin.fileno(), "wb", closefd=False) as pipe:
            pipe.write(text * 4)
        workers = children_of(process)
        os.kill(
            workers[-1] if victim == "worker" else process.pid,
            signal.SIGINT if victim == "interrupt" else signal.SIGKILL,
        )
        # The pipes close only when the workers have gone too.
        _, errors = process.communicate(text if victim == "worker" else None, timeout=60)
    assert process.returncode == {"interrupt": 130, "kill": -9, "worker": 1}[victim]
    assert b"Traceback" not in errors and (b"worker process died" in errors) == (victim == "worker")
    assert (os.listdir(), Path("out").read_text()) == (["out"], "precious")


@pytest.mark.parametrize("format_name", FORMATS)
def test_each_sentence_comes_out_before_the_next_goes_in(folder, format_name):
    sentence = written(BEFORE[:1], format_name)
    expected = rudrico("-r", save("r.rules", RULES), stdin=sentence).stdout
    with start("-r", "r.rules") as process:
        for _ in range(2):
            process.stdin.write(sentence.encode())
            assert read_until(process.stdout, expected) == expected


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_closed_pipe_ends_it_quietly(folder, jobs):
    with start(save("in.cg", written(BEFORE * 20_000, "cg")), "-j", jobs) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_progress_shows_at_a_terminal_on_long_runs(folder):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    done = threading.Event()

    def feed(pipe):
        while not done.is_set():
            pipe.write(b"^./.<sent>$")
            time.sleep(0.05)

    with subprocess.Popen(
        [*COMMAND, "-o", "out"], stdin=subprocess.PIPE, stderr=theirs, bufsize=0
    ) as process:
        feeder = threading.Thread(target=feed, args=[process.stdin])
        feeder.start()
        with open(ours, "rb", 0) as terminal:
            try:
                assert b"B [" in read_until(terminal, b"B/s]")
            finally:
                done.set()
                feeder.join()
            process.stdin.close()
            assert process.wait() == 0
    os.close(theirs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("opening", "filler"),
    [
        (b"<sentence>", b'<word name="a"/>'),
        (b"<a><!--", b"x"),
        (b"^a/", b"x"),
        (b'"<a>"\n', b'\t"a" n\n'),
        (b"1\t", b"x"),
    ],
)
def test_an_endless_sentence_is_refused_within_bounds(folder, opening, filler):
    def caps():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    block = gzip.compress(filler * (10_000_000 // len(filler)))
    name = "bomb.xml.gz" if opening.startswith(b"<") else "bomb.gz"
    assert (
        "limit of 64,000,000"
        in rudrico(save(name, gzip.compress(opening) + block * 300), code=1, preexec_fn=caps).err
    )
