"""A real Dask scheduler and worker processes, on loopback."""

import random
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import distributed
import pytest

from planner.compute import choice, cluster
from planner.config import Config
from planner.db.running import families
from planner.errors import Refusal
from planner.use_cases.planning import read_catalogue
from planner.use_cases.planning.recalculate import recalculate
from tests.catalogues import AS_OF, load_shop, run
from tests.driver import ROOT
from tests.external import free_port
from tests.ordering.test_features_together import load
from tests.planning.businesses import draw


@contextmanager
def process(module, *arguments):
    here = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *here]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as started:
        try:
            yield started
        finally:
            started.kill()


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, and its two workers."""
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    own = ("--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path))
    with ExitStack() as stack:
        stack.enter_context(process("dask_scheduler", "--port", str(port)))
        workers = [stack.enter_context(process("dask_worker", address, *own)) for _ in range(2)]
        with distributed.Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


@pytest.fixture
def shop(planner, monkeypatch):
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 12)
    load_shop(planner, items=70)
    return planner


def test_a_cluster_gives_exactly_the_single_process_plan(shop, dask):
    address, _ = dask
    for measure in ("cycle", "pooled_fill_rate"):
        alone = run(shop, f"service_measure={measure}")
        shop.sql("DELETE FROM item_plans")
        shop("run", "--as-of", AS_OF, "--cluster", address)
        assert shop.plan() == alone


def test_the_year_ahead_is_the_same_in_one_chunk_and_on_a_cluster(planner, dask, monkeypatch):
    def year_ahead(*flags):
        planner("run", "--as-of", AS_OF, *flags)
        views = ("planned_orders", "planned_transfers", "outlook", "late_customer_orders")
        return [sorted(planner.sql(f"TABLE {view}"), key=repr) for view in views]

    load_shop(planner, items=30)
    load(planner, draw(1).with_dates(1), random.Random(1))
    promised = [("BIG", "S1", AS_OF, 9000)]
    planner.load("customer_orders", "order_number,sku,due_date,quantity", promised)
    whole = year_ahead()
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 12)
    assert all(whole)
    assert year_ahead("--cluster", dask[0]) == whole


@pytest.mark.parametrize("share_done", [0.4, 0.95], ids=["while planning", "while writing"])
def test_a_worker_killed_midway_changes_nothing(shop, database, dask, share_done):
    address, workers = dask
    alone = run(shop, "service_measure=pooled_fill_rate")
    shop.sql("DELETE FROM item_plans")

    def kill_one(done, total):
        if done >= share_done * total and workers[0].poll() is None:
            # What is committed after the run began must stay unseen by the chunks read again.
            shop.sql("UPDATE demand_observations SET quantity = quantity + 1")
            workers[0].kill()
            workers[0].wait()

    recalculate(database, Config(cluster=address), AS_OF, progress=kill_one)
    assert workers[0].poll() is not None
    assert shop.plan() == alone


def test_a_cluster_that_loses_every_worker_fails_the_run_and_keeps_the_plan(
    shop, database, dask, monkeypatch
):
    address, workers = dask
    before = run(shop)

    def kill_all(done, total):
        monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
        for worker in workers:
            worker.kill()

    with pytest.raises(Refusal, match="no worker left"):
        recalculate(
            database, Config(), AS_OF, workers=choice.workers_at(address), progress=kill_all
        )
    assert shop.plan() == before


def test_a_cluster_gives_the_same_plan_with_packs_and_without(shop, dask, monkeypatch):
    def on_the_cluster():
        shop("run", "--as-of", AS_OF, "--cluster", dask[0])
        return shop.plan()

    first = on_the_cluster()
    shop.sql("UPDATE demand_observations SET quantity = quantity + 0.5 WHERE item_id % 3 = 0")
    with monkeypatch.context() as patch:
        patch.setattr(read_catalogue, "repack", lambda connection: None)
        with_some_packs = on_the_cluster()
        shop.sql("TRUNCATE demand_packs, packed_items")
        with_none = on_the_cluster()
    assert on_the_cluster() == with_some_packs == with_none != first
    assert shop.sql("SELECT count(*) AS items FROM packed_items") == [{"items": len(first)}]


@pytest.mark.parametrize(
    "file", ["db/running/inputs.py", "db/sql/upkeep/lock_holders.sql", "planning/plan.py"]
)
def test_a_change_to_any_code_makes_another_release(tmp_path, monkeypatch, file):
    ours, copy = cluster.release(), shutil.copytree(ROOT / "planner", tmp_path / "planner")
    monkeypatch.setattr(cluster, "__file__", copy / "compute/cluster.py")
    (copy / file).write_text((copy / file).read_text(), newline="\r\n")
    assert cluster.release() == ours
    (copy / file).write_text((copy / file).read_text() + "changed")
    assert cluster.release() != ours


def test_a_bad_address_is_refused(planner):
    assert "cannot be used" in planner.refusal("run", "--cluster", "nonsense://127.0.0.1:1")


def test_without_dask_the_way_to_install_it_is_named(planner, monkeypatch):
    monkeypatch.setattr(choice, "find_spec", lambda name: None)
    assert "[cluster]" in planner.refusal("run", "--cluster", "tcp://127.0.0.1:1")
