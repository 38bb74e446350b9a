"""A server that stands before a real Odoo and records its answers, or else plays those back.

On playback every date is moved by the days since the recording, and each request must be the one
that was recorded. So a change to what is asked of Odoo needs a new recording.
"""

import gzip
import json
import re
from contextlib import contextmanager
from datetime import date
from email.utils import format_datetime, parsedate_to_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import httpx

KEY = "0123456789abcdef0123456789abcdef01234567"  # stands for the real one
DAY = re.compile(r"\b20\d\d-\d\d-\d\d")
TOKEN = re.compile(r"(?<=planner[ _])[0-9a-f]{12}")


class Tape:
    def __init__(self, file, today, real=None):
        self.file, self.today, self.real = file, today, real
        self.exchanges, self.mismatches, self.asked = [], [], []
        self.faults = {}
        """For a method, what befalls each of its next calls: "lost", "cut", "busy" or None."""
        self._tokens = {}
        if not real:
            recorded = json.loads(gzip.decompress(file.read_bytes()))
            self._shift = today - date.fromisoformat(recorded["day"])
            self.exchanges = recorded["exchanges"]

    def answer(self, path, headers, body):
        key = headers.get("authorization", "").removeprefix("bearer ")
        request = " ".join([path, headers.get("x-odoo-database", ""), key, body])
        self.asked.append(request)
        return self._forward(request, path, headers, body) if self.real else self._play(request)

    def save(self):
        text = json.dumps({"day": str(self.today), "exchanges": self.exchanges})
        self.file.write_bytes(gzip.compress(text.encode(), mtime=0))

    def _forward(self, request, path, headers, body):
        passed = ("authorization", "x-odoo-database", "content-type")
        reply = httpx.post(
            f"http://{self.real.server}{path}",
            content=body.replace(KEY, self.real.key),
            headers={n: headers[n].replace(KEY, self.real.key) for n in passed if n in headers},
            timeout=300,
        )
        text = re.sub(r'"debug": "(?:[^"\\]|\\.)*"', '"debug": ""', reply.text)
        text = re.sub(r"/tmp/[\w./]+", "...", text)  # no path of the machine is kept
        answer = [reply.status_code, reply.headers["content-type"], reply.headers["date"], text]
        self.exchanges.append([request, *answer])
        return answer

    def _play(self, request):
        recorded, status, kind, moment, text = self.exchanges.pop(0)
        self._tokens |= zip(TOKEN.findall(recorded), TOKEN.findall(request), strict=False)
        if self._as_of_today(recorded) != request:
            self.mismatches.append((self._as_of_today(recorded), request))
        moment = format_datetime(parsedate_to_datetime(moment) + self._shift, usegmt=True)
        return status, kind, moment, self._as_of_today(text)

    def _as_of_today(self, text):
        text = DAY.sub(lambda day: str(date.fromisoformat(day[0]) + self._shift), text)
        return TOKEN.sub(lambda token: self._tokens.get(token[0], token[0]), text)


@contextmanager
def serving(tape):
    """Its address, as a host and a port."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"])).decode()
            due = (each for word, each in tape.faults.items() if each and word in self.path + body)
            fault = next(due, [None]).pop(0)
            if fault == "busy":
                self.send_error(429)
                return
            status, kind, moment, text = tape.answer(self.path, self.headers, body)
            if fault != "lost":
                content = text.encode()
                self.send_response_only(status)
                sent = {"content-type": kind, "date": moment, "content-length": len(content)}
                for name, value in sent.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content[: len(content) // 2] if fault == "cut" else content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
