"""Opens HTML reports in Chromium, and checks what it has laid out."""
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

sys.dont_write_bytecode = True
import scenario  # noqa: E402

SCJMON = pathlib.Path(sys.argv.pop(1)).resolve() / "bin" / "scjmon"
OVERLAPS = pathlib.Path(__file__).with_name("overlaps.js").read_text()


def start_chromium(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-dev-shm-usage", f"user-data-dir={profile}"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Report(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.scratch = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.browser = start_chromium(cls.scratch / "profile")
        cls.addClassCleanup(cls.browser.quit)

    def show(self, spec, trace, status, *options):
        (self.scratch / "spec.yaml").write_text(spec)
        (self.scratch / "trace").write_text(trace)
        done = subprocess.run([SCJMON, "check", "spec.yaml", "trace", "--format", "html", *options],
                              cwd=self.scratch, stdout=subprocess.PIPE, check=False)
        self.assertEqual(done.returncode, status)
        self.assertLess(len(done.stdout), 5000000)
        page = self.scratch / f"{self.id()}-{status}.html"
        page.write_bytes(done.stdout)
        self.set_width(1200)
        self.browser.get(page.as_uri())
        self.assertEqual(self.browser.get_log("browser"), [])

    def set_width(self, width):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False})

    def all(self, selector, within=None):
        return (within or self.browser).find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector, within=None):
        found = self.all(selector, within)
        self.assertEqual(len(found), 1, selector)
        return found[0]

    def edges(self, element):
        return self.browser.execute_script(
            "const box = arguments[0].getBoundingClientRect(); return [box.left, box.right]",
            element)

    def assert_fits(self):
        for width in (1200, 780, 360):
            self.set_width(width)
            overflow = self.browser.execute_script(
                "const page = document.documentElement; return page.scrollWidth - page.clientWidth")
            self.assertEqual(overflow, 0, width)
            self.assertEqual(self.browser.execute_script(OVERLAPS), [], width)

    def test_verdicts(self):
        self.show(scenario.spec(), scenario.trace(faults=False, loss=False), 0)
        self.assertEqual(self.one("#verdict").text, "PASS")
        self.assertEqual(self.all(".finding, .shade"), [])
        self.show(scenario.spec(), scenario.trace(faults=False), 3)
        self.assertEqual(self.one("#verdict").text, "INCONCLUSIVE")
        self.assertIn("1.2s to 1.3s", self.one("#gaps").text)

    def test_margins(self):
        self.show(scenario.spec(), scenario.trace(), 1)
        self.assertEqual(self.one("#verdict").text, "FAIL")
        rows = [[cell.text for cell in self.all("th, td", row)]
                for row in self.all("#handlers tbody tr")]
        self.assertEqual([row[0] for row in rows], ["Control", "Alarm", "Logger"])
        self.assertEqual(rows[0][5:8], ["3.100", "1.000", "-2.100"])
        self.assertEqual(rows[1][10:], ["4.001", "5.000", "0.999"])
        self.assertIn("Latency (ms)", self.one("#handlers thead").text)
        self.assert_fits()
        self.assertEqual(self.all("#handlers tbody tr")[0].text.split()[-1], "-9.020")

    def test_timeline_is_to_scale(self):
        self.show(scenario.spec(), scenario.trace(), 1)
        finding = self.one("#finding-1")
        self.assertEqual([lane.text for lane in self.all(".lane", finding)], ["Control", "Alarm"])
        ticks = {tick.text: sum(self.edges(tick)) / 2 for tick in self.all("text.x", finding)}
        per_ms = (ticks["4ms"] - ticks["0"]) / 4

        def assert_spans(element, *milliseconds):
            for edge, time in zip(self.edges(element), milliseconds):
                self.assertAlmostEqual(edge, ticks["0"] + time * per_ms, delta=2)

        assert_spans(self.one(".plot .bound", finding), 4, 4)
        assert_spans(self.one(".plot .hollow", finding), 0.04757, 5.04757)
        assert_spans(self.one(".plot .second .box", finding), 0.54857, 4.54857)
        assert_spans(self.one(".plot .box.bad", finding), 4.54857, 5.04757)
        self.assertEqual(len(self.all(".plot .release", finding)), 2)
        self.assertRegex(self.one(".causes", finding).text, r"Alarm ran on CPU 0\s+4.000ms")
        self.assertIn("job 74 was called 2.1ms late", self.one("#finding-2 .consequences").text)
        self.assertIn("Control returned", self.one("pre", finding).text)
        self.assertNotRegex(self.browser.page_source, "handleAsyncEvent|start_peh")

    def test_charts(self):
        self.show(scenario.spec(), scenario.trace(), 1)
        latency, response, over_time = self.all("#handler-1 figure")
        for figure, label in ((latency, "start by 1ms"), (response, "deadline 4ms")):
            self.assertEqual(self.one(".label", figure).text, label)
            bound = sum(self.edges(self.one(".bound", figure))) / 2
            self.assertLess(self.edges(self.one("path.plain", figure))[1], bound + 1)
            self.assertGreater(self.edges(self.one("path.bad", figure))[0], bound - 1)
        left, right = self.edges(self.one(".base", over_time))
        for edge, seconds in zip(self.edges(self.one(".shade", over_time)), (1.2, 1.3)):
            self.assertAlmostEqual(edge, left + (right - left) * seconds / 1.999, delta=2)
        self.all("a circle", over_time)[0].click()
        self.assertEqual(self.one(":target").get_attribute("id"), "finding-1")

    def test_names_stay_text(self):
        name = "</title></svg><img src=x onerror=\"document.title='x'\">&amp; é"
        self.show(scenario.spec(name), scenario.trace(name), 1)
        self.assertEqual(self.all("#handlers tbody th")[1].text, name)
        self.assertEqual(self.all("#finding-1 .lane")[1].get_attribute("title"), name)
        self.assertEqual(self.all("img, script, link, [src], [href]:not([href^='#'])"), [])
        self.assert_fits()

    def test_labels_keep_clear(self):
        for stem, origin in ("T", 0), ("audio_mixer_data_loop_cond_timeout_", 86400 * 10**9):
            names = [f"{stem}{i}" for i in range(20)]
            spec = "handlers:\n" + "".join(
                f"  {name}: {{period: 20ms, deadline: 1.234567ms}}\n" for name in names)
            events = []
            for i, name in enumerate(names):
                for k in range(50):
                    release = origin + k * 20 * scenario.MS + i * 1000
                    call = release + 10 ** (k % 7)
                    events += scenario.job(name, call, call + (1 + k % 3 * i) * 300000, release)
            self.show(spec, scenario.lines(events), 1)
            self.assertEqual(len({lane.text for lane in self.all("#finding-1 .lane")}), 16)
            self.assert_fits()

    def test_a_release_that_is_logged_late(self):
        ms = scenario.MS
        events = [(0, "start_aeh Consumer"), (17 * ms, "release Consumer true origin=10ms by=Pump")]
        events += scenario.job("Consumer", 18 * ms, 19 * ms, 10 * ms)
        self.show("handlers: {Consumer: {kind: aperiodic, start_by: 2ms}}",
                  scenario.lines(events), 1)
        self.assertEqual(self.one("#handlers .releasers").text, "released by Pump")
        self.assertIn("released by Pump", self.one(".finding summary").text)
        self.assertRegex(self.one("pre").text, r"10.000ms Consumer released by Pump\s+12.000ms due")
        self.assertIn("counted from 10ms", self.one(".lanes figcaption").text)
        zero = next(tick for tick in self.all(".lanes text.x") if tick.text == "0")
        self.assertAlmostEqual(sum(self.edges(self.one(".plot .release"))), sum(self.edges(zero)),
                               delta=2)

    def test_a_thousand_handlers_that_always_miss(self):
        names = [f"Handler{i}" for i in range(1000)]
        spec = "handlers:\n" + "".join(
            f"  {name}: {{start: {i}ms, period: 1s, deadline: 500us}}\n"
            for i, name in enumerate(names))
        trace = "".join(f"0 start_peh {name}\n" for name in names) + "".join(
            f"{ms}ms handleAsyncEventCall {names[ms % 1000]}\n"
            f"{ms}.7ms handleAsyncEventRet {names[ms % 1000]}\n" for ms in range(30000))
        self.show(spec, trace, 1, "--max-findings", "0")
        self.assertEqual(len(self.all("#handlers tbody tr")), 1000)
        self.assertIn("30000 findings", self.one("header").text)
        self.assertEqual(len(self.all(".finding, tr[id^=finding]")), 1000)
        self.assertIn("Handler0 missed its deadline 30 times", self.all("summary")[0].text)
        self.assertEqual(self.browser.execute_script(
            "return [...document.links].filter(a => !document.querySelector(a.hash)).length"), 0)


unittest.main()
