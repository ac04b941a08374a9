"""The report works in a real browser, offline."""

import shutil
import subprocess
from xml.etree import ElementTree

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def test_the_slider_moves_and_a_figure_saves_with_no_error(tmp_path):
    command = ["coccinella", "run", "yucca", "--replicates", "4", "--out", tmp_path]
    subprocess.run(command, check=True)
    report = (tmp_path / "report.html").as_uri()
    errors, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(offline=True)
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report)
        figure = page.locator("figure:has(input)")
        assert "twin, day 30" in figure.locator(".frame:visible").text_content()
        figure.locator("input").fill("12")
        assert figure.locator("output").text_content() == "day 12"
        assert "twin, day 12" in figure.locator(".frame:visible").text_content()
        with page.expect_download() as download:
            figure.locator("button").click()
        saved = ElementTree.parse(download.value.path()).getroot()
    assert "twin, day 12" in "".join(saved.itertext())
    assert (errors, requests) == ([], [report])
