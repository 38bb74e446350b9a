"""A run that is shared among real processes."""

import multiprocessing
import os
import random
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from operator import neg

import pytest

from planner.compute import helpers
from planner.compute.choice import workers_at
from planner.compute.helpers import helpers_started, processes_for
from planner.compute.processes import in_processes
from planner.config import Config
from planner.db.running import families
from planner.errors import Refusal
from planner.use_cases.planning.recalculate import recalculate
from tests.alerts.shop import PATIENCE_SECONDS, until
from tests.catalogues import AS_OF, load_shop, run
from tests.ordering.test_features_together import load
from tests.planning.businesses import draw
from tests.service.gates import OWN_SESSIONS, closed_gate

VIEWS = "planned_orders planned_transfers outlook late_customer_orders".split()


@contextmanager
def shared_out(chunks, others=1):
    with (
        helpers_started(others) as started,
        in_processes(chunks, lambda: None, helpers=started) as shared,
    ):
        yield shared


@pytest.mark.parametrize("chunks", [[1, 2, 3, 4, 5], [7]], ids=["several each", "too few"])
def test_results_come_in_the_order_of_their_chunks(chunks):
    with shared_out(chunks, others=2) as shared:
        pairs = shared.beside(shared.map(neg))
        assert pairs.gather(list) == [[chunk, -chunk] for chunk in chunks]
    assert not multiprocessing.active_children()


def test_a_helpers_error_is_raised_here_with_its_traceback_even_from_an_earlier_step():
    with shared_out([1, 0]) as shared:
        later = shared.map(partial(divmod, 1)).map(sum)
        with pytest.raises(ZeroDivisionError) as caught:
            later.gather(neg)
    assert "In a helper process:\nTraceback" in caught.value.__notes__[0]


def test_linked_items_are_planned_alike_in_one_process_and_in_three(planner, monkeypatch):
    def planned(workers):
        planner("run", "--as-of", AS_OF, "--workers", workers)
        views = [sorted(planner.sql(f"TABLE {view}"), key=repr) for view in VIEWS]
        return [planner.plan(), *views]

    load_shop(planner, items=70)
    load(planner, draw(1).with_dates(1), random.Random(1))
    promised = [("BIG", "S1", AS_OF, 9000)]
    planner.load("customer_orders", "order_number,sku,due_date,quantity", promised)
    planner("policy", "set", "service_measure=pooled_fill_rate")
    alone = planned(1)
    assert all(alone)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 12)
    assert planned(3) == alone


def test_the_command_forks_a_helper_that_gives_the_same_plan(planner):
    load_shop(planner)
    alone = run(planner)
    planner.sql("DELETE FROM item_plans")
    planner.env["PYTHONPROFILEIMPORTTIME"] = "1"
    started = planner.start("run", "--as-of", AS_OF, "--workers", 2)
    said = started.communicate(timeout=PATIENCE_SECONDS)[1].splitlines()
    assert started.returncode == 0
    assert len([line for line in said if not line.startswith("import time")]) == 1
    loaded = [line.rpartition("|")[2].strip() for line in said]
    assert (loaded.count("sqlalchemy"), loaded.count("polars")) == (1, 2)
    assert planner.plan() == alone


def test_a_helper_that_dies_fails_the_run_and_the_old_plan_stays(planner, database, monkeypatch):
    load_shop(planner)
    before = run(planner)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 12)
    with helpers_started(1) as started:

        def kill_it(done, total):
            if done > total / 2:
                started[0].dismiss()

        with pytest.raises(Refusal, match="fewer workers"):
            recalculate(
                database, Config(), AS_OF, workers=workers_at(None, started), progress=kill_it
            )
    assert planner.plan() == before
    assert planner.sql("SELECT count(DISTINCT run_id) AS runs FROM item_plans") == [{"runs": 1}]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_no_helper_outlives_its_run(planner, ending):
    load_shop(planner)
    before = run(planner)
    with closed_gate(planner, "item_plans") as await_arrival:
        started = planner.start("run", "--as-of", AS_OF, "--workers", 3, start_new_session=True)
        await_arrival()
        (os.killpg if ending == signal.SIGINT else os.kill)(started.pid, ending)
    # This returns only once every process has closed its output.
    assert "Traceback" not in started.communicate(timeout=PATIENCE_SECONDS)[1]
    until(lambda: not planner.sql(OWN_SESSIONS))
    assert planner.plan() == before
    assert run(planner) == before


def test_only_a_large_catalogue_gets_more_processes_and_only_for_cores_that_it_may_use(monkeypatch):
    sizes = (0, 39_999, 40_000, 10**6)
    for cores, wanted in ((1, [1, 1, 1, 1]), (3, [1, 1, 2, 3]), (64, [1, 1, 2, 4])):
        monkeypatch.setattr(helpers.os, "sched_getaffinity", lambda _, n=cores: range(n))
        assert list(map(processes_for, sizes)) == wanted


def test_a_run_starts_to_read_before_scipys_functions_are_loaded():
    check = (
        "import sys, planner.use_cases.planning.recalculate; print('scipy.special' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "False\n"
