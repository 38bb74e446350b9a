import numpy as np
import pytest

from planner.compute import chunk_store

SIZE = 8000


@pytest.fixture
def file(tmp_path):
    with (tmp_path / "chunks").open("w+b") as opened:
        yield opened


@pytest.fixture
def store(file):
    return chunk_store.ChunkStore(file, room=SIZE)


def chunk(number):
    return np.full(SIZE // 8, number, np.int64)


def test_a_chunk_that_finds_no_room_comes_back_from_the_file(store, file):
    first = store.put(chunk(1))
    assert file.tell() == 0
    second = store.put(chunk(2))
    assert file.tell() > SIZE
    assert [fetch(False).tolist() for fetch in (second, first, second)] == [
        chunk(number).tolist() for number in (2, 1, 2)
    ]


def test_the_last_fetch_makes_room_for_another_chunk(store, file):
    first = store.put(chunk(1))
    assert first(True).tolist() == chunk(1).tolist()
    second = store.put(chunk(2))
    assert file.tell() == 0
    assert second(False).tolist() == chunk(2).tolist()
