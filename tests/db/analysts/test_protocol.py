import pytest

from planner.db.server.sharing.addresses import is_loopback
from planner.db.server.sharing.protocol import WANTS_TLS, Packet, TurnedAway, only_for

VERSION_3 = 3 << 16


def test_the_server_is_told_one_user_however_many_the_client_names():
    start = Packet(VERSION_3, b"user\0planner\0database\0shop\0user\0analyst\0options\0\0\0")
    passed_on = only_for(start, "analyst", "shop")
    assert passed_on == Packet(VERSION_3, b"user\0analyst\0database\0shop\0options\0\0\0")


@pytest.mark.parametrize(
    ("code", "body"),
    [
        (VERSION_3, b"user\0analyst\0database\0shop\0user\0planner\0\0"),
        (VERSION_3, b"user\0planner\0\0\0user\0analyst\0database\0shop\0\0"),
        (VERSION_3, b"user\0analyst\0database\0\0"),
        (VERSION_3, b""),
        (WANTS_TLS, b"user\0analyst\0database\0shop\0\0"),
    ],
)
def test_any_other_start_is_turned_away(code, body):
    with pytest.raises(TurnedAway):
        only_for(Packet(code, body), "analyst", "shop")


def test_only_what_is_surely_this_machine_goes_without_tls():
    hosts = ["127.0.0.1", "::1", "localhost", "0.0.0.0", "::", "192.168.1.20", "127.0.0.1.test"]
    assert list(filter(is_loopback, hosts)) == ["127.0.0.1", "::1", "localhost"]
