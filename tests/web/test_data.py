import multiprocessing
from functools import partial

import pytest

from planner.use_cases.planning.backtest import backtest
from planner.web import jobs
from tests.alerts.shop import TODAY, until
from tests.service.gates import closed_gate
from tests.web.client import hidden, text_of


def upload(web, kind, content, name="file.csv"):
    sent = web.admin.post("/data/uploads", data={"kind": kind}, files={"file": (name, content)})
    return web.finished(sent)


def test_a_file_is_stored_only_as_it_was_previewed(web, planner):
    refused = upload(web, "stock", "Ours;on_hand\n007;1,5\nB;lots\n", "../<b>.csv")
    assert "<b>.csv has no column for sku" in text_of(refused)
    address = refused.url.path
    form = {"column_sku": "Ours", "skip_bad_rows": "on"}
    preview = web.finished(web.admin.post(f"{address}/preview", data=form))
    assert "Would import 1 row of stock" in text_of(preview)
    assert "2 007 1.5" in text_of(preview)

    web.finished(web.admin.post(f"{address}/import", data={"preview": "an earlier one"}))
    assert planner.sql("SELECT * FROM skus") == []
    for _ in range(2):
        sent = web.admin.post(f"{address}/import", data={"preview": hidden(preview, "preview")})
        assert "Imported 1 row of stock" in text_of(web.finished(sent))
    assert planner.sql("SELECT on_hand FROM stock_figures") == [{"on_hand": 1.5}]
    assert 'line 3: on_hand "lots" is not a number' in web.read("/data", problem="skipped_row")


def test_the_kind_is_taken_from_the_file_and_can_be_changed(web, planner):
    sales = "Rechnungsnr.;Datum;Kunde;Artikel;Menge\nR1;17.02.2026;X;A--replace;4\n"
    preview = upload(web, "", sales)
    assert "Taken from the file's header. Note Would import 1 row of demand" in text_of(preview)
    address = preview.url.path
    refused = text_of(web.finished(web.admin.post(f"{address}/kind", data={"kind": "stock"})))
    assert "Set “Kind of data” to “Sales”, or tick “Insist on this kind”." in refused
    assert "--" not in refused
    preview = web.finished(web.admin.post(f"{address}/preview", data={"insist": "on"}))
    assert "A--replace 2026-02-17 4" in text_of(preview)
    web.finished(web.admin.post(f"{address}/import", data={"preview": hidden(preview, "preview")}))
    assert planner.sql("SELECT on_hand FROM stock_figures") == [{"on_hand": 4}]


def test_an_upload_may_be_larger_than_other_requests(web):
    rows = "".join(f"{number:0200},1\n" for number in range(6000))
    assert "Would import 6,000 rows" in text_of(upload(web, "stock", f"sku,on_hand\n{rows}"))


def test_an_upload_that_is_gone_or_of_no_kind_says_so(web):
    assert "Upload the file again" in text_of(web.admin.get("/data/uploads/gone"))
    sent = web.admin.post("/data/uploads", data={"kind": "x"}, files={"file": ("a.csv", "sku\nA")})
    assert "is not a kind of file" in text_of(sent)


def test_pages_show_the_old_plan_and_the_progress_while_a_run_goes_on(web, shop):
    shop.run({"A": 5})
    shop.stock({"A": 99})
    with closed_gate(shop.planner, "plan_problems") as wait_for_the_run:
        started = web.admin.post("/data/runs", data={"then": "/items"})
        wait_for_the_run()
        until(lambda: "<progress value=" in web.admin.get(started.url).text)
        assert "1 to buy" in web.read("/")
        assert "Buy 45" in web.read("/item", sku="A")
        assert "Running" in web.read("/data")
    done = web.finished(started)
    assert done.url.path == "/items"
    assert "1 item, planned for" in text_of(done)
    assert "Nothing to buy" in web.read("/")


def test_a_run_whose_process_dies_is_reported_and_leaves_the_plan(web, shop):
    shop.run({"A": 5})
    with closed_gate(shop.planner, "plan_problems") as wait_for_the_run:
        started = web.admin.post("/data/runs")
        wait_for_the_run()
        [child] = multiprocessing.active_children()
        child.kill()
    assert "failed unexpectedly" in text_of(web.finished(started))
    until(lambda: "The last run failed" in web.read("/"))
    assert "1 to buy" in web.read("/")


def test_the_same_trial_is_not_started_twice_and_does_not_delay_stopping(
    planner, database, monkeypatch
):
    monkeypatch.setattr(jobs, "MOST_UNFINISHED", 1)
    running, work = jobs.Jobs(database), partial(backtest, as_of=TODAY)
    with closed_gate(planner, "skus", "ACCESS EXCLUSIVE"):
        job = running.try_out("Replaying", "backtest", work)
        assert running.try_out("Replaying", "backtest", work) is job
        with pytest.raises(jobs.Busy):
            running.try_out("Replaying", "another", work)
        running.stop()
    assert "stopping" in job.error
    assert multiprocessing.active_children() == []
