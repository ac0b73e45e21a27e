"""Processes, clusters and the cache: each must give the very bytes of a plain run."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from drawing import seeded
from helpers import ROOT, SAMPLE, needs, rudrico, save, start, written
from rule_strategies import sentence

from rudrico import RudricoError
from rudrico.formats.options import Options
from rudrico.pipeline import cache
from rudrico.pipeline import cluster as cluster_module
from rudrico.pipeline.worker import Batch, Job

# It looks into the windows before, and so cannot be shared by batches.
SPANNING = 'DELIMITERS = "<a>" ; REMOVE (C=x) IF (-1*W (C=y)) ;'

RULES = """
    [C='x'][C='y'] --> [C='x']+.
    1> [surface='a'], [surface='b'] --> [C='z'].
    2> [surface='ab', C='z'], [surface='ab', C='z'], [surface='ab', C='z'], [surface=S, G='f']
        --> [surface='ab', C='z'], [surface='ab', C='z'], [surface='ab', C='z'], S* S*.
"""


def corpus(format_name, times):
    text = written(seeded(700, sentence, 12, offsets=100), format_name)
    return f"<r>{text * times}</r>" if format_name == "xml" else text * times


@pytest.mark.parametrize(
    ("format_name", "to"), [("xml", "xml"), ("cg", "conllu"), ("apertium", "xml"), ("conllu", "conllu")]
)
@pytest.mark.slow
def test_jobs_give_the_same_bytes_and_warnings(folder, format_name, to):
    text = corpus(format_name, 1)
    path = save("in", corpus(format_name, 1 + 2_500_000 // len(text)))
    arguments = ["-r", save("r.rules", RULES), path, "--to", to, "--delimiters", "\\n"]
    one, three = rudrico(*arguments), rudrico(*arguments, "-j", 3)
    assert one.stdout == three.stdout
    assert sorted(one.err.splitlines()) == sorted(three.err.splitlines())


@pytest.mark.slow
def test_many_files_to_a_folder(folder):
    names = [save(f"in/{name}.{name}", corpus(name, 1)) for name in ("xml", "cg", "conllu")]
    rudrico("-r", save("r.rules", RULES), *names, "--output-dir", "out", "-j", 2)
    for path in names:
        assert (folder / "out" / path.name).read_bytes() == rudrico("-r", "r.rules", path).stdout
    rudrico(names[1], "missing.xml", "--output-dir", "partial", "--to", "xml", "-j", 2, code=1)
    assert os.listdir("partial") == ["cg.xml"]
    rudrico(names[0], save("other/xml.xml", ""), "--output-dir", "out", code=2)


@pytest.mark.parametrize(
    ("formats", "more"),
    [
        (["cg", "cg", "cg"], []),
        (["cg", "xml", "conllu"], ["--to", "conllu"]),
        (["xml", "apertium", "xml"], ["--output-encoding", "utf-16"]),
    ],
)
@pytest.mark.slow
def test_a_grammar_that_spans_windows_shares_whole_files(folder, formats, more):
    names = [save(f"{at}.{name}", corpus(name, 1)) for at, name in enumerate(formats)]
    command = ("-r", save("g.cg3", SPANNING), names[0], save("blank", ""), *names[1:], *more)
    one, two = rudrico(*command), rudrico(*command, "-j", 2)
    assert one.stdout == two.stdout != rudrico(*command[2:]).stdout
    assert sorted(one.err.splitlines()) == sorted(two.err.splitlines())


def test_a_fault_in_a_whole_file_comes_after_all_the_text_before_it(folder):
    good = save("good.apertium", corpus("apertium", 1))
    command = ("-r", save("g.cg3", SPANNING), good, save("bad.apertium", "^a/a<x>$ ^b/b"), good)
    one, two = rudrico(*command, code=1), rudrico(*command, "-j", 2, code=1)
    assert (one.stdout, one.err) == (two.stdout, two.err)
    assert "one process does all the work" in rudrico(*command[:3], "-j", 2).err
    rudrico(*command[:4], "-j", 2, "--output-dir", "out", code=1)
    assert os.listdir("out") == ["good.apertium"]


@pytest.mark.slow
def test_a_sentence_or_a_result_too_large_for_shared_memory(folder):
    word = f'<word name="a"><class root="{"b" * 300}"/></word>'
    large = save("large.xml", f"<r><sentence>{word * 15_000}</sentence></r>")
    growing = save("growing.apertium", "^a/a<b><c><d><e>$ " * 20_000)
    for command in ([large], [growing, "--to", "xml"]):
        assert rudrico(*command, "-j", 2).stdout == rudrico(*command).stdout


def test_resume_skips_what_is_finished(folder):
    names = [save(f"in/{name}.cg", '"<a>"\n') for name in ("done", "changed", "new")]
    save("out/done.cg", "kept")
    os.utime(save("out/changed.cg", "stale"), (0, 0))
    for _ in range(2):
        rudrico(*names, "--output-dir", "out", "--resume")
        assert [(folder / "out" / path.name).read_text() for path in names] == ["kept", '"<a>"\n', '"<a>"\n']
    assert "would replace it" in rudrico(*names, "--output-dir", "in", "--resume", code=2).err
    assert "needs --output-dir" in rudrico(*names, "--resume", code=2).err


def local_cluster(folder, workers):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(folder / "dask")}
    return LocalCluster(n_workers=workers, threads_per_worker=1, **local)


def is_writing(pid, folder):
    links = Path(f"/proc/{pid}/fd").glob("*")
    return any(os.path.realpath(link).startswith(str(folder)) for link in links)


@pytest.mark.slow
@needs(sys.platform == "linux", "/proc")
def test_workers_read_and_write_for_themselves_and_one_is_lost(folder):
    text = corpus("xml", 6)
    expected = rudrico("-r", save("r.rules", RULES), stdin=text).stdout
    names = [save(f"in/{number}.xml", text) for number in range(6)]
    with local_cluster(folder, 2) as cluster, Client(cluster) as client:
        victim, *_ = client.run(os.getpid).values()
        command = ("-r", "r.rules", *names, "--output-dir", "out", "--scheduler", cluster.scheduler_address)
        with start(*command) as process:
            while not is_writing(victim, folder / "out"):
                assert process.poll() is None
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            assert all(path.read_bytes() == expected for path in folder.glob("out/*.xml"))
            _, messages = process.communicate()
        assert process.returncode == 0 and b"reads and writes for them" not in messages
    assert {path.name: path.read_bytes() for path in folder.glob("out/*")} == {
        path.name: expected for path in names
    }


def stop_seeing(path):
    """On a worker: as if it were on a machine without this folder."""
    exists = os.path.exists
    os.path.exists = lambda name: not str(name).startswith(path) and exists(name)


@pytest.mark.slow
def test_the_client_does_what_the_workers_cannot(folder):
    good = save("in/good.cg", corpus("cg", 1))
    bad = save("in/bad.apertium", "^a/a<x>$ ^b/b")
    rules = ("-r", save("g.cg3", SPANNING))
    expected = rudrico(*rules, good).stdout
    with local_cluster(folder, 1) as cluster, Client(cluster) as client:
        command = (*rules, "--scheduler", cluster.scheduler_address, good)
        assert rudrico(*command, bad, "--output-dir", "seen", code=1).err == rudrico(*rules, bad, code=1).err
        client.run(stop_seeing, str(folder / "unseen"))
        assert "the workers do not see these files" in rudrico(*command, "--output-dir", "unseen").err
    for name in ("seen", "unseen"):
        assert {path.name: path.read_bytes() for path in folder.glob(f"{name}/*")} == {"good.cg": expected}


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(folder):
    text = corpus("xml", 12).encode()
    expected = rudrico("-r", save("r.rules", RULES), stdin=text).stdout
    with local_cluster(folder, 2) as cluster, Client(cluster) as client:
        with start("-r", "r.rules", "--scheduler", cluster.scheduler_address) as process:

            def feed():
                with open(process.stdin.fileno(), "wb", closefd=False) as pipe:
                    pipe.write(text)
                process.stdin.close()

            threading.Thread(target=feed).start()
            threading.Thread(target=process.stderr.read).start()
            first = process.stdout.read(1000)
            os.remove("r.rules")
            holder = next(
                address
                for address, keys in client.has_what().items()
                if any("rudrico-job" in str(k) for k in keys)
            )
            os.kill(client.run(os.getpid)[holder], signal.SIGKILL)
            assert process.poll() is None
            assert first + process.stdout.readall() == expected
            assert process.wait() == 0
        assert holder not in client.nthreads()


@pytest.mark.slow
def test_a_grammar_and_a_model_on_a_cluster(folder):
    command = ("-r", save("g.cg3", 'DELIMITERS = "<.>" ;\nREMOVE (vblex) IF (-1 (det)) ;'), "-m", "pt")
    text = (
        b"^o/o<det>$ ^canto/cantar<vblex>/canto<n>$ ^e/e<cnjcoo>$ ^rio/rio<n>/rir<vblex>$^./.<sent>$\n" * 9000
    )
    with local_cluster(folder, 1) as cluster:
        result = rudrico(*command, "--scheduler", cluster.scheduler_address, stdin=text).stdout
    assert result == rudrico(*command, stdin=text).stdout
    assert b"cantar" not in result and result.count(b"/") == 5 * 9000


def test_a_bad_scheduler_address():
    assert "unknown address scheme" in rudrico(SAMPLE, "--scheduler", "nonsense://127.0.0.1", code=1).err


@pytest.fixture
def cache_folder(folder, monkeypatch):
    monkeypatch.setenv("RUDRICO_CACHE_DIR", str(folder / "cache"))
    return folder / "cache"


@pytest.mark.slow
def test_the_cache_follows_content_and_survives_damage(cache_folder):
    rules = save("r.rules", "[CAT='nou'] --> [CAT='nou']+.")
    expected = rudrico("-r", rules, SAMPLE, "--no-cache").out
    assert not cache_folder.exists()
    runs = [start("-r", rules, SAMPLE) for _ in range(4)]
    assert [run.communicate() for run in runs] == [(expected.encode(), b"")] * 4
    (entry,) = cache_folder.iterdir()
    for damaged in (b"", entry.read_bytes()[:-9], entry.read_bytes().replace(b"nou", b"ver")):
        entry.write_bytes(damaged)
        assert rudrico("-r", rules, SAMPLE).out == expected
    assert "moved.rules:1" in rudrico("trace", "-r", rules.rename("moved.rules"), SAMPLE).out
    assert rudrico("-r", save("r.rules", "[CAT='nou'] --> [CAT='ver']+."), SAMPLE).out != expected


def test_an_unwritable_cache_costs_only_time(cache_folder):
    cache_folder.write_text("a file in the way")
    assert rudrico("-r", save("r.rules", "[CAT='nou'] --> [CAT='nou']+."), SAMPLE).err == ""


def test_the_cache_is_bounded(cache_folder, monkeypatch):
    import rudrico as library

    monkeypatch.setattr(cache, "MOST_FILES", 3)
    for number in range(6):
        library.load_rules(save("r.rules", f"[A='{number}'] --> [A='x']+."))
    assert len(list(cache_folder.iterdir())) == 3


def test_a_warm_run_imports_nothing_heavy(cache_folder):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "rudrico",
        "-r",
        save("r.rules", RULES),
        save("in.cg", '"<a>"\n'),
    ]
    cold, warm = (
        subprocess.run(command, capture_output=True, text=True, check=True).stderr for _ in range(2)
    )
    assert " lark" in cold
    assert [
        name for name in ("lark", "lxml", "tqdm", "dataclasses", "multiprocessing") if f" {name}\n" in warm
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("command", ["tag", "analyse"])
@pytest.mark.slow
def test_tag_and_analyse_in_processes(command, folder):
    text = save("text", "".join(f"the bal {number} .\n" for number in range(40_000)))
    arguments = [command, "-m", ROOT / "tests/models/v1-perceptron.model", text]
    alone = rudrico(*arguments).stdout
    assert b"39999" in alone[-1000:]
    assert rudrico(*arguments, "-j", 2).stdout == alone


def children_of(pid):
    return [int(each) for each in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "R"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@needs(os.path.exists(f"/proc/self/task/{os.getpid()}/children"), "/proc")
@pytest.mark.parametrize("more", [(), ("other", "--output-dir", "out")])
@pytest.mark.parametrize(
    ("sent", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, -15), (signal.SIGKILL, -9)]
)
@pytest.mark.slow
def test_one_signal_ends_workers_that_are_stuck_in_a_pattern(folder, sent, code, more):
    rules = save("r.rules", "[surface=/(a|aa)+b/] --> [CAT='n']+.")
    for name in ("in", "other"):
        save(name, "^" + "a" * 70 + "cb/a<n>/a<v>$")
    hearing = {
        "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    }  # a background job does not
    with start("-r", rules, "-j", 2, "in", *more, **hearing) as process:
        wait_until(lambda: children_of(process.pid))
        time.sleep(0.5)
        workers = children_of(process.pid)
        try:
            assert any(map(is_running, workers))
            process.send_signal(sent)
            assert process.wait(60) == code
            wait_until(lambda: not any(map(is_running, workers)))
        finally:
            for worker in filter(is_running, workers):
                os.kill(worker, signal.SIGKILL)
        assert b"Traceback" not in process.stderr.read()


def test_processes_need_no_named_semaphores(folder):
    """A read-only /dev/shm refuses those."""
    save("sitecustomize.py", "import _multiprocessing\n_multiprocessing.SemLock = None\n")
    text = corpus("cg", 1)
    environment = os.environ | {"PYTHONPATH": f"{folder}{os.pathsep}{ROOT}"}
    assert rudrico("-j", 2, stdin=text, env=environment).out == text


def pretend_release(version):
    cluster_module.VERSION = version


@pytest.mark.slow
def test_every_worker_must_have_the_same_release(folder):
    with local_cluster(folder, 2) as cluster, Client(cluster) as client:
        executor = cluster_module.Cluster(Job(Options()), cluster.scheduler_address)
        batch = Batch("in", "cg", "cg", [])
        executor.submit(batch)()
        for address in client.nthreads():
            client.run(pretend_release, "0.0.1", workers=[address])
            said = rudrico("--scheduler", cluster.scheduler_address, stdin='"<a>"\n', code=1).err
            assert "the cluster runs rudrico 0.0.1" in said
        with pytest.raises(RudricoError, match="the cluster runs rudrico"):
            executor.submit(batch)()  # as for a worker that joins later
        executor.close()


@pytest.mark.slow
def test_the_batches_under_way_follow_the_cluster(folder):
    with local_cluster(folder, 0) as cluster:
        executor = cluster_module.Cluster(Job(Options()), cluster.scheduler_address)
        assert executor.depth == 4
        cluster.scale(3)
        wait_until(lambda: executor.depth == 6)
        executor.close()
