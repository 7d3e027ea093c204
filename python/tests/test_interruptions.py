"""Long calls: progress, other threads, and Ctrl-C."""

import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import lrcsim

ENDLESS = 1_000_000


class Enough(Exception):
    pass


def stop_at_once(progress: lrcsim.Progress) -> None:
    raise Enough(progress)


def test_ctrl_c_stops_a_run_and_the_same_call_resumes(
    small: dict, caplog: pytest.LogCaptureFixture
) -> None:
    has_saved = threading.Event()

    def watch(progress: lrcsim.Progress) -> None:
        if progress.done > 0:
            has_saved.set()

    def press() -> None:
        if has_saved.wait(60):
            signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt):
        lrcsim.run(small, trials=ENDLESS, out="long", progress=watch)
    with pytest.raises(Enough) as caught:
        lrcsim.run(small, trials=ENDLESS, out="long", progress=stop_at_once)
    (progress,) = caught.value.args
    assert (progress.unit, progress.total) == ("trials", 4 * ENDLESS)
    assert "resuming" in caplog.text
    assert len(lrcsim.run(small).trials) == 12


def test_a_run_goes_on_beside_one_that_is_then_cancelled(
    small: dict, capsys: pytest.CaptureFixture
) -> None:
    alone, other_ended = lrcsim.run(small).trials, threading.Event()

    def until_the_other_ends(progress: lrcsim.Progress) -> None:
        if other_ended.is_set():
            raise Enough

    with ThreadPoolExecutor() as pool:
        long = pool.submit(lrcsim.run, small, trials=ENDLESS, progress=until_the_other_ends)
        try:
            pd.testing.assert_frame_equal(lrcsim.run(small).trials, alone)
        finally:
            other_ended.set()
    assert isinstance(long.exception(), Enough)
    assert "\r" not in capsys.readouterr().err


def test_the_bar_is_drawn_in_a_notebook_and_erased(
    small: dict, monkeypatch: pytest.MonkeyPatch
) -> None:
    class Screen:
        text = ""

        def write(self, text: str) -> None:
            self.text += text

        def flush(self) -> None:
            if self.text.count("ETA") == 2 and not self.text.endswith("\r"):
                raise Enough

    screen = Screen()
    with monkeypatch.context() as patch, pytest.raises(Enough):
        patch.setitem(sys.modules, "ipykernel", object())
        patch.setattr("sys.stderr", screen)
        lrcsim.run(small, trials=ENDLESS)
    assert "of 4,000,000 trials" in screen.text and screen.text.endswith(" \r")
