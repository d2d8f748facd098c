"""Images on a server, which here is a thread of the test on the loopback interface."""
import http.server
import os
import threading
import unittest

import numpy

from pixels import PixelTest

SECRET = "hush0123"


class Ranges(http.server.BaseHTTPRequestHandler):
    """Serves one file under any name that ends in scene.tif. `mishap` may spoil an answer."""

    def do_HEAD(self):
        self.do_GET()

    def do_GET(self):
        whole = self.server.content
        wanted = self.headers.get("Range", "bytes=0-").removeprefix("bytes=")
        first, last = (int(n or len(whole)) for n in wanted.split("-"))
        part = whole[first:last + 1]
        if not self.path.split("?")[0].endswith("/scene.tif"):
            return self.send_error(404)
        mishap = self.server.mishap(first)
        if isinstance(mishap, int):
            return self.send_error(mishap)
        self.send_response(206 if "Range" in self.headers else 200)
        self.send_header("Content-Range", f"bytes {first}-{first + len(part) - 1}/{len(whole)}")
        self.send_header("Content-Length", len(part))
        self.end_headers()
        if self.command == "GET":
            self.server.sent += len(part)
            self.wfile.write(part[:len(part) // 2] if mishap == "cut" else part)

    def log_message(self, *_):
        pass


class Addresses(PixelTest):
    def setUp(self):
        super().setUp()
        samples = numpy.random.default_rng(1).integers(1, 3, (30, 30), "u1")
        self.table = self.output(self.save(samples.repeat(40, 0).repeat(40, 1), "TILED=YES"))
        self.server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Ranges)
        self.server.content = (self.folder / "scene.tif").read_bytes()
        self.server.mishap, self.server.sent = lambda first: None, 0
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)
        self.host = f"127.0.0.1:{self.server.server_port}"
        self.address = f"http://user:{SECRET}@{self.host}/scene.tif?signature={SECRET}/{SECRET}"
        # With keys and an endpoint, GDAL asks no other host for either.
        self.env = {**os.environ, "no_proxy": "127.0.0.1", "GDAL_HTTP_RETRY_DELAY": "0.01",
                    "AWS_S3_ENDPOINT": self.host, "AWS_HTTPS": "NO", "AWS_VIRTUAL_HOSTING": "FALSE",
                    "AWS_ACCESS_KEY_ID": "key", "AWS_SECRET_ACCESS_KEY": SECRET}

    def test_addresses_alone_and_in_a_list(self):
        (self.folder / "lists").mkdir()
        (self.folder / "lists/a.txt").write_text(self.address)
        for name in "lists/a.txt", "s3://b/scene.tif", f"/vsicurl/http://{self.host}/scene.tif":
            self.assertEqual(self.output(name, "--threads", 2, env=self.env), self.table)

    def test_a_window_fetches_little(self):
        self.output(self.address, "--window", "600,600,50,50", env=self.env)
        self.assertLess(self.server.sent, len(self.server.content) / 3)

    def test_failures_that_pass(self):
        for at_start, later in ([503], [503, 500]), ([], ["cut"]):
            self.server.mishap = lambda first: ((later if first else at_start) or [None]).pop()
            self.assertEqual(self.output(self.address, "--threads", 1, env=self.env), self.table)
            self.assertEqual(at_start + later, [])

    def test_a_failure_that_stays_is_an_error_and_shows_no_secret(self):
        for mishap, what in ((lambda first: 403, "open"),
                             (lambda first: 503 if first else None, "read")):
            self.server.mishap = mishap
            done = self.launch(self.address, "-o", "out.csv", env=self.env)
            self.assertEqual((done.returncode, done.stderr.count("\n")), (1, 1), done.stderr)
            self.assertIn(f"http://{self.host}/scene.tif: GDAL cannot {what} it", done.stderr)
            self.assertNotIn(SECRET, done.stderr)
            self.assertFalse((self.folder / "out.csv").exists())

    def test_reports_and_complaints_show_no_secret(self):
        runs = [self.launch(*words, env=self.env) for words in (
            [self.address, "--report", "run.json", "--trace", "trace.json", "--select", 300],
            ["info", self.address, "--select", 300],
            ["hull", self.address, "--fields", "x=1"])]
        texts = [done.stdout + done.stderr for done in runs]
        texts.append((self.folder / "run.json").read_text())
        for text in texts:
            self.assertIn(f"http://{self.host}/scene.tif", text)
        self.assertNotIn(SECRET, "".join(texts) + (self.folder / "trace.json").read_text())


if __name__ == "__main__":
    unittest.main()
