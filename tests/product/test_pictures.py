import html
import json
import os
import re
from xml.etree import ElementTree

from support import CORPUS, HOSTILE_NAMES, ProductTest, timing

# Runs after the page's own script, and leaves what it saw in the page.
PROBE = """<script>
const seen = {title: document.title, errors: window.errors, clocks: [],
              names: [...document.querySelectorAll(".cell title")].map((title) => title.textContent),
              fetched: performance.getEntriesByType("resource").length};
const run = document.querySelector(".run");
for (const key of run ? ["Home", "ArrowRight", "ArrowLeft", "End", " ", " "] : []) {
  run.querySelector(".scrubber").dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  seen.clocks.push([run.querySelector(".clock").textContent, run.querySelector(".play").textContent,
                    run.querySelectorAll(".cell.lit").length]);
}
document.body.dataset.seen = JSON.stringify(seen);
</script>"""
WATCH = "<head><script>window.errors = []; onerror = (message) => errors.push(message)</script>"


class Pictures(ProductTest):
    def browse(self, name):
        page = self.read(name)
        self.assertNotRegex(page, r"(src|href)=\"(?!data:)")
        self.write("probed.html", page.replace("<head>", WATCH).replace("</body>", PROBE + "</body>"))
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", f"--user-data-dir={self.folder}/profile"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        dom = self.call("chromium", *flags, "--dump-dom", (self.folder / "probed.html").as_uri()).stdout
        seen = json.loads(html.unescape(re.search('data-seen="([^"]*)"', dom)[1]))
        self.assertEqual((seen["errors"], seen["fetched"]), ([], 0))
        return seen

    def test_the_player_works_from_the_keyboard(self):
        self.mepcheck("replay", CORPUS / "lemma5-convergence.json", "--html", "run.html", status=1)
        home, forward, back, end, playing, paused = self.browse("run.html")["clocks"]
        self.assertEqual(home[0], f"at 0: {home[2]} of 9 excited")
        self.assertGreater(home[2], 0)
        self.assertTrue(forward[0].startswith("at 1:"))
        self.assertEqual(back, home)
        self.assertTrue(end[0].startswith("at 56:"))
        self.assertEqual((playing[1], paused[1]), ("Pause", "Play"))

    def test_names_stay_text(self):
        self.mepcheck("check", self.hostile_ring(), *timing(4, 40), "--html", "run.html", "--svg", "run.svg", status=1)
        seen = self.browse("run.html")
        self.assertEqual(seen["title"], "mepcheck: ring.json")
        self.assertEqual(seen["names"][:4], HOSTILE_NAMES)
        titles = ElementTree.fromstring(self.read("run.svg")).iterfind(".//{*}title")
        self.assertEqual([title.text for title in titles], HOSTILE_NAMES)

    def test_the_map_and_the_simulation_open(self):
        points = self.result("tune", "ring:3", "--d", 1, "--map", "--html", "map.html")["map"]
        self.browse("map.html")
        self.assertEqual(self.read("map.html").count(": safe</title>"), sum(p["verdict"] == "safe" for p in points))
        self.mepcheck("tune", "ring:3", "--d", 1, "--html", "tune.html")
        self.assertIn("τ0 = 4 and τ2 = 9", self.read("tune.html"))
        self.mepcheck("simulate", "grid:3x3", *timing(10, 60), "--seeds", 20, "--proof-timeout", 0.1,
                      "--html", "simulation.html", "--plot", "plot.svg")
        self.assertEqual(len(self.browse("simulation.html")["names"]), 9)
        self.assertEqual(len(ElementTree.fromstring(self.read("plot.svg")).findall(".//*[@class='chart']")), 4)

    def test_gtkwave_reads_the_vcd_back(self):
        self.mepcheck("check", self.hostile_ring(), *timing("3.5ms", "40ms", "1ms"), "--vcd", "run.vcd", status=1)
        self.call("vcd2fst", "run.vcd", "run.fst")
        ours, theirs = self.read("run.vcd"), self.call("fst2vcd", "run.fst").stdout
        for pattern in (r"\$var (\w+) \d+ \S+ (\S+)", r"\$timescale\s+(\w+)", r"(?m)^#\d+$"):
            self.assertEqual(re.findall(pattern, theirs), re.findall(pattern, ours))
        self.assertEqual(ours.count("$var"), 9)
        self.assertIn("\n#35\n", ours)
