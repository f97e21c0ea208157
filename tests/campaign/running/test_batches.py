import heapq

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from campaign.running.batches import Backlog, Pace, Sizer
from campaign.store.digest import input_digests

SOLVER_SECONDS = 0.08


def sizes(rows, cores, seconds, unit=8, row_bytes=0):
    backlog = Backlog(np.arange(rows), Sizer(Pace(seconds), rows, unit, row_bytes=row_bytes))
    return [batch.rows for batch in iter(lambda: backlog.take(cores, idle=False), None)]


@given(st.integers(1, 5000), st.integers(1, 300), st.sampled_from([None, 1e-6, 0.08, 3600]))
def test_batches_fill_the_lanes_and_cover_every_row_once(rows, cores, seconds):
    batches = sizes(rows, cores, seconds, row_bytes=100_000)
    assert np.concatenate(batches).tolist() == list(range(rows))
    assert all(batch.size % 8 == 0 for batch in batches[:-1])
    assert max(batch.size for batch in batches) <= 80


def test_a_thousand_cores_get_hundreds_of_samples_a_task_and_stay_busy():
    ends, batches = [0] * 1000, sizes(4_000_000, 1000, SOLVER_SECONDS)
    for batch in batches:
        heapq.heapreplace(ends, ends[0] + batch.size)
    assert 4_000_000 / len(batches) > 200
    assert np.mean(ends) > 0.97 * max(ends)


def test_a_small_call_is_spread_over_all_cores_in_one_task_each():
    assert [batch.size for batch in sizes(16 * 300, 300, SOLVER_SECONDS)] == [16] * 300


@given(st.integers(1, 5000), st.integers(1, 64))
def test_all_cores_end_within_one_kernel_call_of_each_other(rows, cores):
    ends = [0] * cores
    for batch in sizes(rows, cores, SOLVER_SECONDS):
        heapq.heapreplace(ends, ends[0] + -(-batch.size // 8))
    assert max(ends) - min(ends) <= 1


@pytest.mark.parametrize(
    ("rows", "expected"), [(96, [48] * 2), (192, [96] * 2), (384, [96] * 4), (20, [16, 4])]
)
def test_a_small_round_of_the_solver_is_cut_into_few_equal_tasks_that_refill_the_lanes(rows, expected):
    assert [batch.size for batch in sizes(rows, 2, 0.04, unit=16)] == expected


def test_a_slow_outside_solver_gets_one_row_a_task():
    assert {batch.size for batch in sizes(13, 13, 3600.0, unit=1)} == {1}


@given(st.sets(st.integers(0, 99), max_size=4), st.integers(1, 4), st.sets(st.integers(0, 30), max_size=2))
def test_exactly_the_guilty_are_convicted_though_a_death_takes_all_in_flight(guilty, window, walltimes):
    backlog, done, crashed = Backlog(np.arange(100), Sizer(Pace(3e-3), 100, 8)), [], []
    for turn in range(1000):
        flying = []
        while len(flying) < window and (batch := backlog.take(2, idle=not flying)):
            flying.append(batch)
        if turn in walltimes or any(guilty.intersection(batch.rows) for batch in flying):
            crashed += [batch.rows.item() for batch in flying if backlog.lose(batch, 1)]
        else:
            done += [row for batch in flying for row in batch.rows]
    assert not backlog
    assert sorted(crashed) == sorted(guilty)
    assert sorted(done + crashed) == list(range(100))


@given(st.integers(1, 3000), st.integers(1, 19))
def test_a_digest_does_not_depend_on_the_rows_that_come_with_it(dim, cut):
    u = np.random.default_rng(dim).standard_normal((20, dim))
    apart = np.concatenate([input_digests(u[:cut].copy()), input_digests(np.asfortranarray(u[cut:]))])
    assert input_digests(u).tolist() == apart.tolist()


def test_a_digest_ignores_rounding_but_no_single_coordinate():
    u = np.random.default_rng(1).standard_normal((1, 2000))
    assert abs(input_digests(np.nextafter(u, np.inf)) - input_digests(u)) < 1e-10
    assert np.abs(input_digests(u + 1e-6 * np.eye(2000)) - input_digests(u)).min() > 9e-7
