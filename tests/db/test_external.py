"""An existing server, used by a role that owns one database and has no other rights."""

import pytest

from tests.catalogues import load_shop, run
from tests.driver import Planner
from tests.external import PASSWORD, free_port


def test_it_asks_for_an_upgrade_and_then_plans_as_the_embedded_server_does(
    external_planner, planner
):
    assert "planner db upgrade" in external_planner.refusal("plan")
    external_planner("db", "upgrade")
    for each in (external_planner, planner):
        load_shop(each)
        each.load("skus", "sku", [("École",), ("éCOLE",)])
    assert run(external_planner) == run(planner)
    assert "Levels" in external_planner("explain", "s1").out
    assert "s3cret" not in external_planner("db", "url").out


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@127.0.0.1:{closed}/db",
        "postgresql://me@127.0.0.1:{closed}/db?password=hunter2",
        "postgresql://me:hunter2@127.0.0.1:{open}/db",
        "postgresql://me:p@hunter2@127.0.0.1:{closed}/db",
        "postgresql://me:hunter2/x@127.0.0.1:{closed}/db",
        "postgresql://me:hunter2%zz@127.0.0.1:{closed}/db",
        "mysql://me:hunter2@127.0.0.1:{closed}/db",
    ],
)
def test_a_database_that_cannot_be_used_is_refused_without_its_password(
    tmp_path, external_server, url
):
    url = url.format(closed=free_port(), open=external_server.port)
    said = Planner(tmp_path, PLANNER_DATABASE_URL=url).refusal("run")
    assert "PLANNER_DATABASE_URL" in said
    assert "hunter2" not in said
    assert PASSWORD not in said
