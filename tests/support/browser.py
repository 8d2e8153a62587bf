"""Headless Chromium, which can reach nothing but loopback."""

import contextlib
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

from support import netns

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1366,900",
]


class Browser(webdriver.Chrome):
    def all(self, selector):
        return self.find_elements(By.CSS_SELECTOR, selector)

    def until(self, condition, what):
        return WebDriverWait(self, netns.PATIENCE, 0.05, [StaleElementReferenceException]).until(
            lambda _: condition(), what)

    def shown(self, selector, text=""):
        """Waits for a visible element whose text holds `text`."""
        def look():
            return next((found for found in self.all(selector)
                         if found.is_displayed() and text.lower() in found.text.lower()), None)
        return self.until(look, f"{selector} with {text!r}")

    def script_errors(self):
        """What the page's scripts threw or its policy refused; HTTP statuses are not errors."""
        return [entry["message"] for entry in self.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"]

    def resize(self, width, height):
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def overflows(self):
        return self.execute_script("const page = document.documentElement;"
                                   "return page.scrollWidth > page.clientWidth")


@contextlib.contextmanager
def browsing(folder):
    """Downloads go to the folder."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in [*FLAGS, f"--user-data-dir={folder / 'chromium'}"]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    browser = Browser(service=Service(shutil.which("chromedriver")), options=options)
    try:
        yield browser
    finally:
        browser.quit()
