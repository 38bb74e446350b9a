"""A user's own database, of each make, and a line to it that can be cut."""

import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import uuid
from contextlib import closing, contextmanager, suppress
from threading import Event, Thread
from urllib.parse import quote, urlsplit

import psycopg

from tests.absent import skip_unless_in_ci
from tests.alerts.shop import until
from tests.external import PASSWORD, free_port

TABLES = """
    CREATE TABLE sales (item_code varchar(20), warehouse varchar(20), invoice_date date,
        qty decimal(12, 3), status varchar(20));
    CREATE TABLE stock (item_code varchar(20), warehouse varchar(20), on_hand decimal(12, 3));
    CREATE TABLE items (item_code varchar(20), name varchar(50), supplier varchar(20),
        unit_cost decimal(12, 4), lead_time_days integer);
    CREATE TABLE purchases (po varchar(20), item_code varchar(20), warehouse varchar(20),
        order_date date, receipt_date date, qty integer)
"""
QUERIES = {
    "skus": "SELECT * FROM items",
    "demand": "SELECT * FROM sales WHERE item_code NOT LIKE '%:x' -- it may end in a comment",
    "stock": "SELECT * FROM stock;",
    "orders": "SELECT * FROM purchases ORDER BY po",
}


class Erp:
    def __init__(self, url, connect, mark="%s"):
        self.url, self._connect, self._mark = url, connect, mark
        self.sql(*TABLES.split(";"))

    def sql(self, *statements):
        with closing(self._connect()) as connection:
            cursor = connection.cursor()
            for statement in statements:
                cursor.execute(statement)
            rows = cursor.fetchall() if cursor.description else None
            connection.commit()
        return rows

    def add(self, table, rows):
        rows = [[None if cell is None else str(cell) for cell in row] for row in rows]
        marks = ", ".join([self._mark] * len(rows[0]))
        with closing(self._connect()) as connection:
            connection.cursor().executemany(f"INSERT INTO {table} VALUES ({marks})", rows)
            connection.commit()

    def connect(self, planner, *more, name="erp", url=None, **queries):
        given = (f"--query={kind}={query}" for kind, query in (queries or QUERIES).items())
        planner("source", "add", name, url or self.url, *given, *more)


def sqlite(folder):
    file = folder / "the erp.db"
    return Erp(f"sqlite:///{quote(str(file))}", lambda: sqlite3.connect(file), "?")


def postgresql(server):
    url = server.new_database()
    return Erp(url, lambda: psycopg.connect(url))


def mariadb(port):
    import pymysql

    name = f"test_{uuid.uuid4().hex[:20]}"
    root = {"host": "127.0.0.1", "port": port, "user": "root"}
    with pymysql.connect(**root) as admin, admin.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} CHARACTER SET utf8mb4")
        cursor.execute(f"GRANT ALL ON {name}.* TO {name}@'127.0.0.1' IDENTIFIED BY '{PASSWORD}'")
    url = f"mariadb://{name}:{quote(PASSWORD)}@127.0.0.1:{port}/{name}"
    return Erp(url, lambda: pymysql.connect(**root, database=name, sql_mode="ALLOW_INVALID_DATES"))


@contextmanager
def running_mariadb():
    """Its port."""
    if not (server := shutil.which("mariadbd", path=f"{os.environ['PATH']}:/usr/sbin")):
        skip_unless_in_ci("MariaDB is not installed")
    with tempfile.TemporaryDirectory(prefix="planner-mariadb-") as folder:
        port, as_root = free_port(), ["--user=root"] * (os.getuid() == 0)
        options = [
            "--no-defaults",
            f"--datadir={folder}/data",
            *as_root,
            "--innodb-log-file-size=8M",
        ]
        install = ["mariadb-install-db", *options, "--auth-root-authentication-method=normal"]
        subprocess.run([*install, "--skip-test-db"], check=True, capture_output=True)
        place = ["--bind-address=127.0.0.1", f"--port={port}", f"--socket={folder}/socket"]
        with subprocess.Popen([server, *options, *place], stderr=subprocess.DEVNULL) as process:
            try:
                until(lambda: os.access(f"{folder}/socket", os.F_OK) and _listens(port))
                yield port
            finally:
                process.kill()


def _listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as line:
        return bool(line.recv(1))


class Line:
    """It passes a server's bytes on. For each of `faults`, one connection goes wrong."""

    def __init__(self, url):
        self.faults, self.after_bytes, self.bytes_passed = [], 20_000, 0
        self.has_stalled, self._closing = Event(), Event()
        self._port = urlsplit(url).port
        self._door = socket.create_server(("127.0.0.1", 0))
        self.url = url.replace(f":{self._port}/", f":{self._door.getsockname()[1]}/")
        Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._closing.set()
        with suppress(OSError):
            self._door.shutdown(socket.SHUT_RDWR)
        self._door.close()

    def _accept(self):
        with suppress(OSError):
            while client := self._door.accept()[0]:
                server = socket.create_connection(("127.0.0.1", self._port))
                Thread(target=self._pass, args=(client, server, False), daemon=True).start()
                Thread(target=self._pass, args=(server, client, True), daemon=True).start()

    def _pass(self, source, target, is_answer):
        passed = 0
        with suppress(OSError), source:
            while chunk := source.recv(4096):
                passed += len(chunk)
                self.bytes_passed += len(chunk)
                if is_answer and passed > self.after_bytes and self.faults:
                    if self.faults.pop(0) == "stall":
                        self.has_stalled.set()
                        self._closing.wait()
                    break
                target.sendall(chunk)
            target.shutdown(socket.SHUT_RDWR)
