import io
import signal
import sys

import pytest

from campaign.running.interrupts import Interrupts
from campaign.running.monitor import _awaited
from campaign.running.progress import Display, Progress
from deploy import Jobs


def test_rate_and_time_left_count_neither_stored_samples_nor_the_queue():
    progress = Progress(stage="level 2", done=5000, failed=1, planned=41_000, cores=2)
    progress.advance(8, now=0.0)
    progress.waiting = _awaited(Jobs(queued=3, running=0, replaced=0, reason="Priority"))
    progress.advance(0, now=1.0)
    assert str(progress).endswith("1 FAILED, waiting in the queue (3 jobs: Priority)")
    progress.waiting = ""
    for second in range(3600, 3700):
        progress.advance(20, now=second)
    assert str(progress) == (
        "level 2: 7,008 of 41,000 simulations, 1 FAILED, 20.0 a second on 2 cores, 28 min 20 s left"
    )


def test_workers_are_busy_for_the_time_that_their_results_took():
    progress = Progress()
    for second in range(21):
        progress.cores = 4 if second <= 10 else 12
        progress.worked += 2.0
        progress.advance(25, now=second)
    progress.advance(0, now=30.0)
    assert (progress.busy, progress.last_result) == (pytest.approx(40 / 160), 20)


def test_each_stage_has_its_own_count():
    progress = Progress()
    progress.begin("level 0")
    progress.asked = 100
    progress.begin("level 1")
    progress.asked, progress.done = 140, 130
    assert progress.stages() == [("level 0", 100, 100), ("level 1", 30, 40)]


def test_a_log_gets_a_plain_line_for_each_change_and_not_for_each_result(capsys):
    display = Display(shown=True)
    for done in range(200):
        display.show(Progress(stage=f"[bold]level {done // 100}", done=done))
    out, err = capsys.readouterr()
    assert (out, err) == ("", "[bold]level 0: 0 simulations\n[bold]level 1: 100 simulations\n")


def test_a_terminal_gets_a_bar_and_its_cursor_back(monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    display = Display(shown=True)
    display.show(Progress(stage="level 0", done=50, planned=100))
    display.close()
    assert "level 0: 50 of 100" in terminal.getvalue()
    assert "━" * 30 in terminal.getvalue()
    assert "\x1b[?25h" in terminal.getvalue()


def test_an_interrupt_waits_for_a_write_and_the_old_handler_returns():
    before, interrupts, steps = signal.getsignal(signal.SIGINT), Interrupts(), []
    with pytest.raises(KeyboardInterrupt), interrupts.installed():
        with interrupts.deferred():
            signal.raise_signal(signal.SIGINT)
            steps.append("written")
        steps.append("went on")
    assert steps == ["written"]
    assert signal.getsignal(signal.SIGINT) is before


def test_a_third_interrupt_waits_for_nothing():
    interrupts, sent = Interrupts(), 0
    with pytest.raises(KeyboardInterrupt), interrupts.installed(), interrupts.deferred():
        for sent in range(1, 10):  # noqa: B007
            signal.raise_signal(signal.SIGINT)
    assert sent == 3
