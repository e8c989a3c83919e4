"""Three browser engines behind one small interface. Each opens a page, and gives a function that runs a script in it.

The script is the body of an async function, and its result is JSON. The drivers listen on the loopback address only.
"""

import contextlib
import glob
import json
import os
import re
import shutil
import subprocess
import time

from tests.rigs import pyodide

PATIENCE = 240  # seconds
MINIBROWSER = next(iter(glob.glob("/usr/lib/*/webkit2gtk-4.*/MiniBrowser")), None)


def _wrapped(body):
    ends = "(value) => JSON.stringify({ value }), (error) => JSON.stringify({ error: String(error) })"
    return f"(async () => {{ {body} }})().then({ends})"


def _value(text):
    answer = json.loads(text)
    assert "error" not in answer, answer["error"]
    return answer.get("value")


@contextlib.contextmanager
def _running(*command, **options):
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def chromium(url, _):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        tab = pyodide.chromium(playwright).new_page()
        tab.goto(url, timeout=1000 * PATIENCE)
        yield lambda body: _value(tab.evaluate(_wrapped(body)))


@contextlib.contextmanager
def webkit(url, folder):
    """This is Safari's engine as WebKitGTK has it, and not Safari."""
    from selenium import webdriver

    with _running("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE) as screen:
        environment = os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}", "HOME": str(folder)}
        options = webdriver.WebKitGTKOptions()
        options.binary_location = MINIBROWSER
        options.add_argument("--automation")
        service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=environment)
        with webdriver.WebKitGTK(options, service) as driver:
            driver.set_script_timeout(PATIENCE)
            driver.command_executor.client_config.timeout = PATIENCE
            driver.get(url)
            yield lambda body: _value(driver.execute_async_script(f"{_wrapped(body)}.then(arguments[0])"))


@contextlib.contextmanager
def firefox(url, folder):
    """Firefox speaks WebDriver BiDi by itself."""
    import websocket

    log = folder / "firefox.log"
    command = ["firefox-esr", "--headless", "--profile", folder, "--remote-debugging-port", "0"]
    with (
        log.open("w") as output,
        _running(*command, stdout=output, stderr=output, env=os.environ | {"HOME": str(folder)}),
    ):
        deadline = time.monotonic() + PATIENCE
        while not (address := re.search(r"ws://127\.0\.0\.1:\d+(?=\s)", log.read_text())):
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        options = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"]}
        with contextlib.closing(websocket.create_connection(f"{address[0]}/session", PATIENCE, **options)) as socket:

            def send(method, **parameters):
                socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
                answer = json.loads(socket.recv())
                assert answer["type"] == "success", answer
                return answer["result"]

            def run(body):
                answer = send("script.evaluate", expression=_wrapped(body), target={"context": tab}, awaitPromise=True)
                return _value(answer["result"]["value"])

            send("session.new", capabilities={})
            tab = send("browsingContext.create", type="tab")["context"]
            send("browsingContext.navigate", context=tab, url=url, wait="complete")
            yield run


#: Each engine, and whether it is installed.
ENGINES = {
    chromium: pyodide.CHROMIUM,
    webkit: MINIBROWSER and shutil.which("WebKitWebDriver") and shutil.which("Xvfb"),
    firefox: shutil.which("firefox-esr"),
}
