"""Life data that a user types in."""

import dataclasses
import pickle
from math import inf, nan
from pathlib import Path

import numpy as np
import pytest

from relkit.life_data import LifeData


def lists(data):
    return [array.tolist() for array in (data.failures, data.suspensions, data.intervals, data.entries)]


def test_each_unit_is_kept_as_the_kind_it_is():
    data = LifeData([5], intervals=zip([0, 7, 9, 2], [3, 7, inf, 4], strict=True), entries=[0, 6])
    assert lists(data) == [[5, 7], [9], [[0, 3], [2, 4]], [6]]
    assert lists(pickle.loads(pickle.dumps(data))) == lists(data)
    assert lists(dataclasses.replace(data, failures=[8])) == [[8], *lists(data)[1:]]
    assert LifeData(failures=[1]).intervals.shape == (0, 2)


def test_the_callers_array_is_neither_shared_nor_frozen():
    mine = np.array([[1.0, 2.0]])
    data = LifeData(intervals=mine)
    mine[0, 0] = 0
    assert data.intervals.tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        data.intervals[0, 0] = 0


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (dict(failures=5), TypeError, "failures must be a list"),
        (dict(failures=["5"]), TypeError, "holds '5'"),
        (dict(suspensions=[True, False]), TypeError, "holds True"),
        (dict(failures=[1, -2]), ValueError, "got -2 at index 1"),
        (dict(suspensions=[inf]), ValueError, "finite"),
        (dict(failures=[(1, 2)]), ValueError, "shape"),
        (dict(intervals=(1, 2)), ValueError, "list of pairs"),
        (dict(intervals=[(1, 2), (3,)]), TypeError, "list of pairs"),
        (dict(intervals=[(1, None)]), TypeError, "holds None"),
        (dict(intervals=[(1, nan)]), ValueError, "got nan"),
        (dict(intervals=[(inf, inf)]), ValueError, "got inf"),
        (dict(intervals=[(5, 2)]), ValueError, r"\(earlier, later\), got \(5, 2\)"),
        (dict(failures=[5], entries=[1, 2]), ValueError, "2 ages for 1 units"),
        (dict(failures=[5, 20], entries=[6, 7]), ValueError, "holds 6, but too few"),
        (dict(intervals=[(0, 20)], entries=[6]), ValueError, "interval's start"),
    ],
)
def test_bad_lists(arguments, error, message):
    with pytest.raises(error, match=message):
        LifeData(**arguments)


def test_intervals_must_be_named():
    with pytest.raises(TypeError, match="by name"):
        LifeData([1], [2], [(3, 4)])


def test_a_pickle_from_the_first_release():
    data = pickle.loads((Path(__file__).parent / "released" / "two-lists.pickle").read_bytes())
    assert lists(data) == [[85, 212.5, 212.5, 1430], [640, 640, 640, 2100, 2100], [], []]
    assert repr(data).startswith("two-lists.csv: 4 failures and 5 suspensions\n  Format:")


def test_a_pickle_from_the_second_release():
    data = pickle.loads((Path(__file__).parent / "released" / "bounds-and-entry.pickle").read_bytes())
    assert lists(data) == [[], [40, 50], [[20, 30], [10, 20], [30, 40], [20, 30]], [5, 10, 2, 12, 8, 3]]
    assert "\n  Came under watch: column 'T', from 2 to 12" in repr(data)
