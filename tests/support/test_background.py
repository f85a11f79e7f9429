"""A kernel is compiled in a child process, while a standby runs in this one."""

import json
import os
import subprocess
import sys
from unittest import mock

import networkx as nx
import numpy as np
import pytest

from ooa_symbolic.support import background, bits, jit
from ooa_symbolic.support.cores import usable_cores


class Answered(Exception):
    pass


@pytest.fixture
def uncached(monkeypatch, tmp_path):
    """A kernel of the package that no cache holds, and that counts as large."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(background, "usable_cores", lambda: 2)
    monkeypatch.setattr(jit, "_LARGE_KERNEL_BYTES", 0)
    monkeypatch.setattr(bits, "random_below", jit.kernel(bits.random_below.function))
    return bits.random_below


def draw(form):
    return form(np.array([7], np.uint64), 1000)


def test_a_standby_is_interpreted_until_the_child_has_compiled_the_kernel(uncached):
    draws = set()

    def endless_job():
        while True:
            draws.add(draw(uncached.for_work(10**12)))

    with background.while_compiling(endless_job):
        assert {draw(uncached)} == draws
    statistics = uncached.compiled.stats
    assert (len(statistics.cache_hits), len(statistics.cache_misses)) == (1, 0)


def test_a_standby_that_answers_ends_the_wait_and_the_next_search_compiles(uncached, monkeypatch):
    def answer():
        raise Answered

    with pytest.raises(Answered), background.while_compiling(answer):
        draw(uncached)
    assert not uncached.cache_entries.exist()
    again = jit.kernel(uncached.function)
    with background.while_compiling(answer):
        assert draw(again) == draw(again.interpreted)


def test_the_kernel_is_compiled_here_if_the_child_cannot_start(uncached, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    with background.while_compiling(pytest.fail):
        assert draw(uncached) == draw(uncached.interpreted)


def test_a_search_waits_for_the_kernel_that_the_child_is_compiling_and_for_no_other():
    named, other = mock.Mock(), mock.Mock()
    child = mock.Mock()
    with background.compiling_alongside(draw, named):
        work = background.background_work.get()
        work._child = child
        # The first variant is this process's own, and so is any other kernel.
        work.compile_elsewhere(named.cache_entries, "first variant")
        work.compile_elsewhere(other.cache_entries, "any variant")
        child.wait.assert_not_called()
        work.compile_elsewhere(named.cache_entries, "second variant")
        child.wait.assert_called_once()


@pytest.mark.deep
def test_local_search_is_compiled_alongside_the_first_large_kernel(uncached):
    from ooa_symbolic.search import cold_start
    from ooa_symbolic.search.local.tabu_kernels import run_moves

    entries = jit.borrowing(run_moves.function).cache_entries
    with background.compiling_alongside(cold_start._small_local_search, run_moves):
        assert not entries.exist()
        draw(uncached)
        assert background.background_work.get()._child.wait() == 0
    assert any(entries.folders[0].glob("*.run_moves.*"))


@pytest.mark.deep
@pytest.mark.parametrize(
    ("source", "target"),
    [("H(4,12,4)", "PI(6,2,4)"), ("H(4,14,4)", "PI(5,3,4)"), ("H(5,13,5)", "PI(6,3,5)")],
)
def test_a_seed_gives_the_same_answer_with_an_empty_cache(ooa, tmp_path, source, target):
    arguments = ["hom", source, target, "--seed", "3", "--json"]
    run = subprocess.run(
        [sys.executable, "-m", "ooa_symbolic", *arguments],
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "empty")},
        capture_output=True,
    )
    cold = json.loads(run.stdout)
    with jit.forced_form("compiled"):
        warm = ooa(*arguments).json
    assert cold | {"nodes": 0} == warm | {"nodes": 0}


@pytest.mark.deep
@pytest.mark.skipif(usable_cores() < 2, reason="a standby needs a second core")
@pytest.mark.parametrize(("colours", "status"), [(5, "none"), (11, "found")])
def test_a_colouring_is_decided_alike_with_an_empty_cache(ooa, tmp_path, colours, status):
    graph = nx.mycielski_graph(6) if status == "none" else nx.gnp_random_graph(70, 0.5, seed=4)
    nx.write_graph6(graph, tmp_path / "graph.g6")
    arguments = ["hom", "graph.g6", f"K({colours},2)", "--json"]
    run = subprocess.run(
        [sys.executable, "-m", "ooa_symbolic", *arguments, "--certificate", "proof.json"],
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "empty")},
        capture_output=True,
    )
    cold = json.loads(run.stdout)
    assert cold["status"] == status
    assert ooa("check", "proof.json").status == 0
    if status == "none":
        assert cold["method"] == "sat"
    else:
        assert cold["map"] == ooa(*arguments).json["map"]
