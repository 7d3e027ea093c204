"""Codes from specs and from matrices."""

import pickle
import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pytest

import lrcsim
from lrcsim import Code

CHECKS = np.array([[column >> bit & 1 for column in range(1, 8)] for bit in range(3)])


def test_the_hamming_code_and_its_dual_have_their_textbook_figures() -> None:
    hamming, simplex = Code.from_checks(CHECKS), Code.from_generator(CHECKS.astype(float))
    assert (hamming.n, hamming.k, hamming.d, hamming.locality) == (7, 4, 3, 3)
    assert (simplex.k, simplex.d, simplex.locality, simplex.availability) == (3, 4, 2, 3)
    assert not (np.array(hamming.generator) @ CHECKS.T % 2).any()
    # 7 of the 35 ways to lose three chunks are the supports of codewords.
    assert hamming.profile()["fatal_share"][3] == 0.2
    for chunk, sets in enumerate(simplex.repair_sets):
        assert [(a + 1) ^ (b + 1) for a, b in sets] == [chunk + 1] * 3


def test_a_galois_array_brings_its_field() -> None:
    class Field(list):
        """The class attributes that galois gives GF(2**8, irreducible_poly=0x11B)."""

        name, order, degree, irreducible_poly = "GF(2^8)", 256, 8, 0x11B

    # The rows are dependent only in that field, where 0x53 * 0xCA = 1.
    matrix = [[1, 0x53, 0x53], [0xCA, 1, 1]]
    assert Code.from_generator(Field(matrix)).k == 1
    assert Code.from_generator(matrix, q=256).k == 2
    with pytest.raises(ValueError, match="is over GF"):
        Code.from_generator(Field(matrix), q=16)


@pytest.mark.parametrize("spec", ["bent:m=6", "d7:q=7,groups=6", "clay:k=4,parity=2"])
def test_bytes_survive_any_d_minus_one_losses(spec: str) -> None:
    code = Code(spec)
    whole = code.split(bytearray(b"any bytes"))
    chunks = [None] * (code.d - 1) + whole[code.d - 1 :]
    assert (code.join(chunks), code.repair(chunks)) == (b"any bytes", whole)
    assert (code.generator is None) == spec.startswith("clay")


def test_a_matrix_is_simulated_and_kept_with_the_results(small: dict, command: Callable) -> None:
    mine = pickle.loads(pickle.dumps(Code.from_generator([[1, 0, 1], [0, 1, 1]], label="mine")))
    scenario = small | {"codes": [mine, "rs:k=4,parity=2"], "compare": [[mine, "rs:k=4,parity=2"]]}
    results = lrcsim.run(scenario, set={"failures.0.count": 1}, out="first")
    assert results.summary[["label", "reads_per_repair"]].values[0].tolist() == ["mine", 2]
    profile = results.table("profile")
    pd.testing.assert_frame_equal(mine.profile(), profile[:4], check_dtype=False)
    command("run first/scenario.toml --no-plots --out again")
    pd.testing.assert_frame_equal(lrcsim.open("again").trials, results.trials)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Code("bnet:m=6"), "bent"),
        (lambda: Code([[1, 1]]), "from_generator"),
        (lambda: Code("matrix:generator=none.txt"), "none.txt"),
        (lambda: Code.from_generator([]), "empty"),
        (lambda: Code.from_generator([1, 0, 1]), "list of rows"),
        (lambda: Code.from_generator([[1, 0, 1], [0, 1]]), "row 1 has 2"),
        (lambda: Code.from_generator([[1, 0, 10]]), "not in GF(2)"),
        (lambda: Code.from_generator([[1, 0.5, 1]]), "whole number"),
        (lambda: Code.from_generator([[1, 0, 1], [1, 0, 0]]), "zero"),
        (lambda: Code.from_generator([[1, 1, 1]], q=6), "6"),
        (lambda: Code("rs:k=2,parity=1").join([b"a", None, None]), "chunk"),
        (lambda: Code("rs:k=2,parity=1").join([b"a"]), "3"),
        (lambda: Code("rs:k=2,parity=1").repair([b"a", b"bc", None]), "equally long"),
    ],
)
def test_bad_input_is_a_value_error_that_names_its_cause(call: Callable, cause: str) -> None:
    with pytest.raises(ValueError, match=re.escape(cause)):
        call()
