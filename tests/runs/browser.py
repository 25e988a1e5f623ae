"""Drives headless Chromium, for the tests of the --html page and of the playground."""
import functools
import http.server
import shutil
import threading
import time

import harness

PLAYGROUND = harness.BUILD / "playground"


def start_chromium(traced=None):
    """It can reach only 127.0.0.1. `traced` names the categories of trace events to log."""
    harness.require("chromium", "chromedriver")
    harness.require_module("selenium")
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for argument in ("--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                     "--disable-background-networking",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(argument)
    if traced:
        options.add_experimental_option("perfLoggingPrefs", {
            "traceCategories": traced, "enableNetwork": False, "enablePage": False})
    options.set_capability("goog:loggingPrefs",
                           {"browser": "ALL", "performance": "ALL" if traced else "OFF"})
    browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    browser.set_script_timeout(5 * harness.HANG_SECONDS)
    return browser


def set_screen(browser, width, height, scheme):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": width, "height": height, "deviceScaleFactor": 1,
                             "mobile": width < 500})
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia",
                            {"features": [{"name": "prefers-color-scheme", "value": scheme}]})


class PlaygroundServer(http.server.ThreadingHTTPServer):
    """Serves the built playground on a free port, and lists the files that were asked for."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            self.server.requested.append(self.path.lstrip("/") or "index.html")

        def log_message(self, *_):
            pass

        def end_headers(self):
            self.send_header("Cache-Control", "no-store")
            super().end_headers()

    def __init__(self):
        if not (PLAYGROUND / "as386.wasm").exists():
            harness.missing("the playground (make playground)")
        super().__init__(("127.0.0.1", 0), functools.partial(self.Handler, directory=PLAYGROUND))
        self.requested = []
        self.url = f"http://127.0.0.1:{self.server_port}/"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def handle_error(self, *_):
        """A page that is left drops its connections."""


class TestCase(harness.TestCase):
    """The tests of a class share one browser."""

    @classmethod
    def setUpClass(cls):
        cls.browser = start_chromium()
        cls.addClassCleanup(cls.browser.quit)
        from selenium import webdriver
        cls.webdriver, cls.keys = webdriver, webdriver.Keys

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)",
            selector)

    def press(self, *keys):
        self.webdriver.ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def wait_for(self, read, wanted):
        """Waits until read() gives `wanted`."""
        deadline = time.monotonic() + harness.HANG_SECONDS
        while (found := read()) != wanted and time.monotonic() < deadline:
            time.sleep(0.05)
        self.assertEqual(found, wanted)


class PlaygroundTestCase(TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = PlaygroundServer()
        cls.addClassCleanup(cls.server.server_close)
        cls.addClassCleanup(cls.server.shutdown)
        super().setUpClass()
