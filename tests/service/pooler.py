"""A real PgBouncer on loopback, before the external server."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from planner.system import posix_programs as programs
from tests.absent import skip_unless_in_ci
from tests.alerts.shop import until
from tests.external import PASSWORD, free_port

PGBOUNCER = shutil.which("pgbouncer", path=os.pathsep.join([*os.get_exec_path(), "/usr/sbin"]))
SETTINGS = """
[databases]
* = host=127.0.0.1 port={server}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = {mode}
default_pool_size = 5
; Each transaction gets another session, as it may on a busy host.
server_round_robin = 1
idle_transaction_timeout = {idle_seconds}
"""


@contextmanager
def pooled(server, url, mode="transaction", idle_seconds=0):
    """Yields the same database's address at the pooler."""
    if not PGBOUNCER:
        skip_unless_in_ci("PgBouncer is not installed")
    role, port = url.rpartition("/")[2], free_port()
    with tempfile.TemporaryDirectory(prefix="planner-pooler-") as name:
        folder = Path(name)
        settings = {"server": server.port, "port": port, "mode": mode, "idle_seconds": idle_seconds}
        (folder / "ini").write_text(SETTINGS.format(**settings))
        (folder / "users").write_text(f'"{role}" "{PASSWORD}"\n')
        programs.hand_over(folder, account := programs.account_for(folder))
        user = {"user": account.user, "group": account.group} if account else {}
        with subprocess.Popen([PGBOUNCER, "--quiet", "ini"], cwd=folder, **user) as pooler:
            try:
                until(lambda: _listens(port))
                yield url.replace(f":{server.port}/", f":{port}/")
            finally:
                pooler.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
