"""Real HTTP and SMTP servers on loopback, which can be told to misbehave."""

import email
import email.policy
import json
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from select import select
from socketserver import StreamRequestHandler, ThreadingTCPServer

from aiosmtpd.controller import Controller

from tests.external import free_port


@dataclass
class Call:
    path: str
    headers: dict
    body: bytes
    answer: int | str

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def event(self):
        return json.loads(self.body)


class Receiver:
    """`answer` is a status code, "hang", "trickle", or a function from a call to one of those."""

    def __init__(self):
        self.answer = 204
        self.headers = {"location": "/elsewhere"}
        self.calls = []
        self.closing = threading.Event()
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self.server.receiver = self
        self.address = f"127.0.0.1:{self.server.server_port}"
        self.url = f"http://{self.address}/hook"
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()

    def accepted(self, type_="alerts.opened"):
        return [call for call in self.calls if call.answer == 204 and call.event["type"] == type_]

    def skus(self, type_="alerts.opened"):
        calls = self.accepted(type_)
        return [alert["sku"] for call in calls for alert in call.event["data"]["alerts"]]

    def close(self):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        receiver, length = self.server.receiver, int(self.headers["content-length"])
        headers = {name.lower(): value for name, value in self.headers.items()}
        call = Call(self.path, headers, self.rfile.read(length), receiver.answer)
        if len(call.body) < length:  # the sender was killed
            return
        if callable(call.answer):
            call.answer = call.answer(call)
        receiver.calls.append(call)
        with suppress(ConnectionError):
            self._give(call.answer, receiver.closing)

    def _give(self, answer, closing):
        if answer == "hang":
            closing.wait()
        elif answer == "trickle":
            self.wfile.write(b"HTTP/1.1 200 OK\r\nx-slow: ")
            while not closing.wait(0.1):
                self.wfile.write(b"z")
        else:
            self.send_response(answer)
            for header in self.server.receiver.headers.items():
                self.send_header(*header)
            self.send_header("content-length", "0")
            self.end_headers()

    def log_message(self, *arguments):
        pass


class Mailbox:
    def __init__(self):
        self.answer = "250 OK"
        self.mails, self.recipients = [], []
        self.server = Controller(self, hostname="127.0.0.1", port=free_port(), ready_timeout=60)
        self.server.start()
        people = "from=planner@example.com&to=buyer@example.com"
        self.url = f"mailto://127.0.0.1:{self.server.port}?{people}"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.answer.startswith("250"):
            self.recipients.append(sorted(envelope.rcpt_tos))
            self.mails.append(
                email.message_from_bytes(envelope.content, policy=email.policy.default)
            )
        return self.answer

    def texts(self):
        return [mail.get_body(["plain"]).get_content().replace("\r\n", "\n") for mail in self.mails]

    def close(self):
        self.server.stop()


class SocksProxy(ThreadingTCPServer):
    """SOCKS 5, with no password, that connects only to loopback. It notes the ports."""

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _SocksHandler)
        self.address, self.ports = f"127.0.0.1:{self.server_address[1]}", []
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()


class _SocksHandler(StreamRequestHandler):
    def handle(self):
        _, methods = self.rfile.read(2)
        self.rfile.read(methods)
        self.wfile.write(b"\5\0")
        by_name = self.rfile.read(4)[3] == 3
        self.rfile.read(self.rfile.read(1)[0] if by_name else 4)
        self.server.ports.append(port := int.from_bytes(self.rfile.read(2)))
        with socket.create_connection(("127.0.0.1", port)) as target, suppress(ConnectionError):
            self.wfile.write(b"\5\0\0\1" + bytes(6))
            other_end = {target: self.request, self.request: target}
            while part := (ready := select(other_end, [], [])[0][0]).recv(65_536):
                other_end[ready].sendall(part)
