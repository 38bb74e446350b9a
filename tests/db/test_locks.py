import pytest

from planner.db import tables
from planner.db.connections.locks import Lock, claim, try_turn
from planner.db.connections.sessions import driver


@pytest.mark.parametrize(
    "take",
    [lambda holder: try_turn(holder, Lock.RUN), lambda holder: claim(holder, tables.channels, 7)],
    ids=["turn", "claim"],
)
def test_a_held_lock_shuts_out_others_and_does_not_hold_back_vacuum(database, planner, take):
    with database.connect() as holder, database.connect() as other:
        assert (take(holder), take(other)) == (True, False)
        asked = "SELECT backend_xmin FROM pg_stat_activity WHERE pid = %s"
        assert planner.sql(asked, [driver(holder).info.backend_pid]) == [{"backend_xmin": None}]
