"""Threads, processes, Ctrl-C and progress."""

import multiprocessing
import os
import pty
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import pytest

import actimax

# Far longer than anything here takes. It only keeps a failure from hanging.
PATIENCE = 120
# So many runs never end.
ENDLESS = 'actimax.evaluate("example", ["1"], runs=10**12'


def solve_with(graph, seed):
    return actimax.solve(graph, 2, seed=seed, samples=5000, threads=2)


def threads_of_a_solve(_):
    """The most threads that the process has during a solve, as its h sees them."""
    counts = set()

    def h(node, x):
        counts.add(len(os.listdir("/proc/self/task")))
        return x

    actimax.solve(nx.path_graph(9), 1, strategy=h, samples=20_000, threads=2)
    return max(counts)


def test_solves_from_several_threads():
    graph = actimax.Graph("example")
    seeds = [1, 2, 3, 4] * 3
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(partial(solve_with, graph), seeds))
    assert results == [solve_with(graph, seed) for seed in seeds[:4]] * 3
    assert results[0] != results[1]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_multiprocessing_after_a_solve(method):
    graph = actimax.Graph(nx.grid_2d_graph(9, 9))
    expected = [solve_with(graph, seed) for seed in range(3)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(partial(solve_with, graph), range(3)).get(PATIENCE) == expected
        # The caller, the call's own thread, and one of oneTBB's.
        assert pool.apply_async(threads_of_a_solve, [0]).get(PATIENCE) >= 3
        with pytest.raises(actimax.InputError, match="`budget`"):
            pool.apply_async(actimax.solve, [graph, -1]).get(PATIENCE)


def test_other_threads_run_meanwhile_and_can_cancel_or_fork():
    graph = actimax.Graph("example")
    expected = solve_with(graph, 1)
    cancel = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        endless = pool.submit(actimax.evaluate, graph, ["1"], runs=10**12, cancel=cancel)
        try:
            assert solve_with(graph, 1) == expected
            with multiprocessing.get_context("fork").Pool(1) as children:
                assert children.apply_async(solve_with, [graph, 1]).get(PATIENCE) == expected
            assert not endless.done()
        finally:
            cancel.set()
        assert endless.result().stopped_by == "interrupt"


def test_ctrl_c_carries_the_plan_so_far():
    """Each round of a solve asks h anew, so by the third there is a plan."""
    graph = nx.karate_club_graph()
    calls = []

    def h(node, x):
        calls.append(node)
        if len(calls) == enough:
            os.kill(os.getpid(), signal.SIGINT)
        return x

    enough = 0
    actimax.solve(graph, 2, strategy=h, epsilon=0.5)
    enough = 2 * len(calls) + 1
    with pytest.raises(KeyboardInterrupt) as caught:
        actimax.solve(graph, 2, strategy=h, epsilon=0.001)
    result = caught.value.result
    assert (result.stopped_by, result.spent) == ("interrupt", 2)
    assert 0 < result.guarantee.ratio < 1
    assert "actimax" not in [thread.name for thread in threading.enumerate()]


def test_ctrl_c_cuts_short_a_slow_function_before_any_plan():
    asked = []

    def h(node, x):
        if not asked:
            os.kill(os.getpid(), signal.SIGINT)
        asked.append(threading.Event().wait(0.05))
        return x

    with pytest.raises(KeyboardInterrupt) as caught:
        actimax.solve("example", strategy=h)
    assert caught.value.result is None
    assert len(asked) < 2000


def test_python_can_exit_while_a_daemon_thread_is_at_work(script):
    code = f"""
        import threading, time
        threading.Thread(target=lambda: {ENDLESS}), daemon=True).start()
        time.sleep(0.3)
    """
    done = subprocess.run(script(code), capture_output=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, b"")


def on_a_terminal(command, interrupt_at=None):
    ours, theirs = pty.openpty()
    with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as child:
        os.close(theirs)
        shown = b""
        while True:
            try:
                shown += os.read(ours, 4096)
            except OSError:
                break
            if interrupt_at and interrupt_at in shown:
                child.send_signal(signal.SIGINT)
                interrupt_at = None
    os.close(ours)
    assert child.returncode == 0, shown
    return shown


def test_progress_shows_on_a_terminal_and_is_wiped(script):
    code = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            {ENDLESS}, time_limit={PATIENCE})
        except KeyboardInterrupt:
            raise SystemExit(0)
        raise SystemExit(1)
    """
    assert on_a_terminal(script(code), interrupt_at=b"%").endswith(b"\r\x1b[K")


def test_progress_can_be_turned_off_and_never_goes_into_a_pipe(script):
    limited = f"try: {ENDLESS}, time_limit=0.6, progress=%s)\nexcept actimax.LimitError: pass"
    assert on_a_terminal(script(limited % False)) == b""
    assert subprocess.check_output(script(limited % True), stderr=subprocess.STDOUT) == b""


def test_a_notebook_shows_progress_and_can_interrupt(monkeypatch, tmp_path):
    from jupyter_client.manager import start_new_kernel  # Slow, for the children above.

    monkeypatch.setenv("PATH", os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
    for variable in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    manager, client = start_new_kernel(startup_timeout=PATIENCE)
    frames, shown = [], []

    def on_output(message):
        if message["msg_type"] == "update_display_data":
            frames.append(message["content"]["data"]["text/plain"])
            if sum("%" in frame for frame in frames) == 1 and "%" in frames[-1]:
                manager.interrupt_kernel()
        elif message["msg_type"] == "execute_result":
            shown.append(message["content"]["data"]["text/html"])

    code = f"import actimax\ntry: {ENDLESS})\nexcept KeyboardInterrupt as e: stop = e\nstop.result"
    try:
        client.execute_interactive(code, output_hook=on_output, timeout=PATIENCE)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert frames[-1] == ""
    assert "interrupted" in shown[0]
