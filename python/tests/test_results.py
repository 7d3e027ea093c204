"""The calls give what the commands give."""

import gc
import re
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lrcsim

TEXTBOOK = {
    "duration": "10y",
    "codes": ["rs:k=6,parity=3"],
    "cluster": {"racks": 1, "nodes_per_rack": 9, "node_bandwidth": "1 Gbit/s"},
    "data": {"stripes": 1, "chunk": "1 MB", "placement": "fixed"},
    "repair": {"time": "exponential(10d)"},
    "failures": [{"kind": "crash", "every": "exponential(1y)", "lasts": "0s"}],
}


def test_a_path_a_dict_and_a_stored_folder_give_the_commands_tables(
    small: dict, command: Callable
) -> None:
    line = "run small.toml --set repair.wait=5s --trials 4 --seed 7 --no-plots --out stored"
    printed = command(line).stdout
    by_path = lrcsim.run("small.toml", set={"repair.wait": "5s"}, trials=4, seed=7)
    small |= {"repair": {"wait": timedelta(seconds=5)}, "trials": np.int64(4), "reads": None}
    small["sweep"] = {"failures.0.count": np.arange(1, 3)}
    for results in [by_path, lrcsim.run(small, seed=7), lrcsim.open("stored")]:
        for name in ["summary", "trials", "latency", "differences"]:
            expected = pd.read_csv(f"stored/{name}.csv")
            pd.testing.assert_frame_equal(getattr(results, name), expected, rtol=1e-12, atol=0)
    assert printed.startswith(repr(by_path))
    assert len(by_path.full_answer) > len(by_path.answer)
    assert "rs:k=4,parity=2" in by_path._repr_html_()


def test_labels_stay_text(small: dict) -> None:
    labels = ["007", "NA", '=<b>"x"']
    codes = [lrcsim.Code(f"rs:k={k},parity=2", label=it) for k, it in enumerate(labels, 2)]
    results = lrcsim.run(small, set={"codes": codes, "failures.0.count": 1})
    assert list(results.summary["label"]) == labels
    assert "<b>" not in results._repr_html_()


def test_durability_gives_the_birth_death_chains_answer() -> None:
    results = lrcsim.durability(TEXTBOOK, method="markov", time="30s", min_nines=1)
    assert results.durability["loss_probability"][0] == pytest.approx(0.0734476, abs=1e-7)
    assert results.finished and "cheapest code" in results.answer
    assert not lrcsim.durability(TEXTBOOK, time=1e-6).finished


def test_advice_is_the_commands(command: Callable) -> None:
    disks = [f"d{host}{disk},h{host},8 TB" for host in range(6) for disk in range(2)]
    Path("disks.csv").write_text("\n".join(["disk,host,size", *disks]))
    flags = "--code rs:k=3,m=2 --code rs:k=4,m=2 --set failures.0.afr=3% --budget 10"
    command(f"advise --inventory disks.csv --system ceph {flags} --out stored")
    codes, changes = ["rs:k=3,m=2", "rs:k=4,m=2"], {"failures.0.afr": "3%"}
    results = lrcsim.advise(
        inventory="disks.csv", system="ceph", codes=codes, set=changes, budget=10
    )
    pd.testing.assert_frame_equal(results.advice, lrcsim.open("stored").advice)
    # Five hosts must hold what six held, within 90%. A code of six chunks has no host to spare.
    assert list(results.advice["safe_fill"]) == pytest.approx([0.75, np.nan], nan_ok=True)
    assert results.write_report("page").name == "advice.html"
    with pytest.raises(ValueError, match="no system `cehp`"):
        lrcsim.advise(inventory="disks.csv", system="cehp")


def test_temporary_results_can_be_drawn_and_saved_and_then_vanish(small: dict) -> None:
    results = lrcsim.run(small, set={"failures.0.count": 1})
    with pytest.raises(ValueError, match="temporary"):
        results.write_report()
    assert "<svg" in results.write_report("page").read_text()
    assert {path.read_bytes()[:4] for path in results.write_plots("paper", "pdf")} == {b"%PDF"}
    with pytest.raises(ValueError, match="not empty"):
        results.save("page")
    saved, folder, summary = results.save("kept"), results.folder, results.summary
    del results
    gc.collect()
    assert not folder.exists()
    pd.testing.assert_frame_equal(lrcsim.open(saved).summary, summary)


@pytest.mark.parametrize("setting", ["repair.wait=soon", "repair.wiat=5s", "codes=bent:m=5"])
def test_an_error_has_the_commands_message(setting: str, command: Callable) -> None:
    printed = command(f"run small.toml --set compare= --set {setting}", status=2).stderr
    key, value = setting.split("=", 1)
    with pytest.raises(ValueError) as caught:
        lrcsim.run("small.toml", set={"compare": None, key: value})
    assert printed == f"error: {caught.value}\n"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda small: lrcsim.run("none.toml"), "there is no file none.toml"),
        (lambda small: lrcsim.run({}), "is empty"),
        (lambda small: lrcsim.run(7), "a path or a dict"),
        (lambda small: lrcsim.run(small | {"data": {"size": "big"}}), 'data.size = "big"'),
        (lambda small: lrcsim.run(small | {"seed": object()}), "seed: a scenario cannot hold"),
        (lambda small: lrcsim.run(small | {"seed": float("nan")}), "seed"),
        (lambda small: lrcsim.run(small, set=["seed=1"]), "must be a dict"),
        (lambda small: lrcsim.run(small, trials=-1), "trials"),
        (lambda small: lrcsim.run(small, jobs=-1), "jobs"),
        (lambda small: lrcsim.run(small, jobs=10**30), "jobs"),
        (lambda small: lrcsim.run(small, jobs=1.5), "jobs"),
        (lambda small: lrcsim.run(small, engine="steam"), "sim or live"),
        (lambda small: lrcsim.run(small, out="."), "files that are not lrcsim's"),
        (lambda small: lrcsim.run(small).durability, "no table `durability`"),
        (lambda small: lrcsim.durability(small), "duration"),
        (lambda small: lrcsim.durability(TEXTBOOK, time="soon"), "soon"),
        (lambda small: lrcsim.durability(TEXTBOOK, time=0), "no time"),
        (lambda small: lrcsim.open("."), "holds no results"),
    ],
)
def test_bad_input_is_a_value_error_that_names_its_cause(
    small: dict, call: Callable, cause: str
) -> None:
    with pytest.raises(ValueError, match=re.escape(cause)):
        call(small)


def test_notes_are_log_records(small: dict, caplog: pytest.LogCaptureFixture) -> None:
    Path("first.toml").write_text('failures = [{ kind = "crash", at = "9s", count = 1 }]')
    lrcsim.run(small | {"include": Path("first.toml")})
    notes = [record.getMessage() for record in caplog.records if record.name == "lrcsim"]
    assert "the failures in scenario replace those in first.toml" in notes
