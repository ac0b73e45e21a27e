"""Serves the one page of `rudrico watch`, to this machine alone.

Each request is answered by a forked process, which sees the watcher as it then stands and can change nothing.
So there are no threads, and a search that takes too long can simply be ended: the kernel does that as soon as
the browser hangs up.

A page that waits for news holds a request open. Its process waits on a pipe, whose other end the server
closes when there is a new state.
"""

from __future__ import annotations

import fcntl
import json
import os
import re
import select
import signal
import socketserver
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from urllib.parse import parse_qs, urlsplit

from rudrico.workbench.watcher import Watcher

_LOOPBACK = "127.0.0.1"
_SECONDS_BETWEEN_POLLS = 0.07
_LONGEST_WAIT = 25  # for news, in seconds
_LONGEST_SEARCH = 120
# Only the page's own script can send this. Another site would first have to ask, and gets no answer.
_OWN_HEADER = "X-Rudrico"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
    "connect-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class WatchServer(socketserver.ForkingTCPServer):
    allow_reuse_address = True
    block_on_close = False
    timeout = _SECONDS_BETWEEN_POLLS

    def __init__(self, watcher: Watcher, port: int) -> None:
        """Raises OSError."""
        super().__init__((_LOOPBACK, port), _PageHandler)
        self.watcher = watcher
        self.port = self.server_address[1]
        self.url = f"http://{_LOOPBACK}:{self.port}/"
        self.page = files("rudrico.workbench").joinpath("watch_page.html").read_bytes()
        self.update_reader, self._update_writer = os.pipe()

    def run(self) -> None:
        while True:
            self.handle_request()
            self.collect_children()
            if self.watcher.poll():
                os.close(self._update_writer)
                os.close(self.update_reader)
                self.update_reader, self._update_writer = os.pipe()

    def finish_request(self, request: object, client_address: object) -> None:
        """This runs in the child, which must keep neither the port nor the pipe open."""
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        self.socket.close()
        os.close(self._update_writer)
        super().finish_request(request, client_address)  # type: ignore[arg-type]

    def handle_error(self, request: object, client_address: object) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a page may go at any moment
            super().handle_error(request, client_address)  # type: ignore[arg-type]


class _PageHandler(BaseHTTPRequestHandler):
    server: WatchServer
    timeout = _LONGEST_WAIT

    def do_GET(self) -> None:
        url = urlsplit(self.path)
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        watcher = self.server.watcher
        if not self._is_addressed_to_us() or (url.path != "/" and _OWN_HEADER not in self.headers):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif url.path == "/":
            self._send(self.server.page, "text/html; charset=utf-8")
        elif url.path == "/state":
            self._send_json(watcher.state)
        elif url.path == "/news":
            if query.get("after") == str(watcher.state["version"]):
                select.select([self.server.update_reader, self.connection], [], [], _LONGEST_WAIT)
            self._send_json({})
        elif url.path == "/find":
            with self._while_wanted():
                hits = watcher.find(query.get("pattern", ""))
            self._send_json(hits)
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def _is_addressed_to_us(self) -> bool:
        """Another site's name may have been pointed at this machine. The port may be a tunnel's."""
        hosts = self.headers.get_all("Host", [])
        return len(hosts) == 1 and re.fullmatch(r"(127\.0\.0\.1|localhost)(:[0-9]+)?", hosts[0]) is not None

    @contextmanager
    def _while_wanted(self) -> Iterator[None]:
        """The process ends if the browser hangs up, or when its time is over."""
        signal.alarm(_LONGEST_SEARCH)
        flags = fcntl.fcntl(self.connection, fcntl.F_GETFL)
        fcntl.fcntl(self.connection, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(self.connection, fcntl.F_SETFL, flags | os.O_ASYNC)
        has_hung_up, _, _ = select.select([self.connection], [], [], 0)
        if has_hung_up:
            raise ConnectionAbortedError
        yield
        fcntl.fcntl(self.connection, fcntl.F_SETFL, flags)

    def _send_json(self, content: object) -> None:
        self._send(json.dumps(content).encode(), "application/json")

    def _send(self, body: bytes, content_type: str) -> None:
        self.send_response(HTTPStatus.OK)
        for name, value in {"Content-Type": content_type, "Content-Length": len(body), **_HEADERS}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not worth a line."""
