import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from fleet.models import WagonModel
from fleet.snapshots import side_by_side, snapshot


def count_on_each_connection():
    """Two readings that one thread could not finish, since each waits for the other."""
    both = threading.Barrier(2, timeout=20)

    def count():
        both.wait()
        return WagonModel.objects.count()

    return side_by_side([count, count])


def add_a_model_elsewhere():
    def add():
        WagonModel.objects.create(name="later")
        connection.close()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(add).result()


@pytest.mark.django_db(transaction=True)
def test_the_second_connection_does_not_see_a_later_write():
    with snapshot():
        assert WagonModel.objects.count() == 0
        add_a_model_elsewhere()
        assert count_on_each_connection() == [0, 0]
    with snapshot():
        assert count_on_each_connection() == [1, 1]


@pytest.mark.django_db(transaction=True)
def test_what_the_second_connection_fails_to_read_the_first_reads(caplog):
    first, failed = threading.current_thread(), threading.Event()

    def read():
        if threading.current_thread() is not first:
            failed.set()
            connection.cursor().execute("SELECT pg_terminate_backend(pg_backend_pid())")
        assert failed.wait(20)
        return WagonModel.objects.count()

    with snapshot():
        assert side_by_side([read] * 3) == [0] * 3
    assert "Reading on one connection" in caplog.text


def test_a_transaction_that_writes_reads_on_its_own_connection(db):
    WagonModel.objects.create(name="unsaved")
    answers = side_by_side([lambda: (threading.current_thread(), WagonModel.objects.count())] * 20)
    assert set(answers) == {(threading.current_thread(), 1)}
