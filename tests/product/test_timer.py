"""Timers that count ticks, in every command."""
import json

from support import BUILD, SOURCE, ProductTest

PATH = ["path:3", "--d", "1ms"]
TICK = ["--tick", "1ms"]


def thresholds(tau0, tau2):
    return ["--tau0", tau0, "--tau2", tau2]


class Timer(ProductTest):
    def test_a_free_running_counter_cuts_a_phase_short_in_every_engine(self):
        tight = ["check", *PATH, *thresholds("3ms", "9ms")]
        self.mepcheck(*tight)
        self.mepcheck(*tight, *TICK, "--restart-timer")
        self.mepcheck(*tight, *TICK, "--cell", BUILD / "libcell.so", status=1)
        for engine in ("auto", "theorem", "explorer", "plain", "sat", "smt", "fuzz"):
            with self.subTest(engine):
                self.mepcheck(*tight, *TICK, "--engine", engine, status=1)

    def test_the_guarantees_lose_the_tick(self):
        result = self.result("check", *PATH, *thresholds("4ms", "20ms"), *TICK, "--exact")
        self.assertEqual(result["guarantees"], {"skew": "1/500", "gap": "17/1000", "period": "1/50"})
        self.assertEqual((result["timing"]["tick"], result["timing"]["timer"]), ("1/1000", "free-running"))

    def test_a_trace_keeps_its_timer_under_a_new_version(self):
        for more, name in [([], "mep-trace"), (["--pacemakers", "0"], "mep-cell-trace")]:
            self.mepcheck("check", *PATH, *thresholds("3ms", "9ms"), *TICK, *more, "--trace", "run.json", status=1)
            trace = json.loads(self.read("run.json"))
            self.assertEqual(trace["format"], f"{name}/2")
            self.mepcheck("replay", "run.json", status=1)
            self.mepcheck("shrink", "run.json", "-o", "small.json", status=1)
            self.mepcheck("replay", "small.json", status=1)
            self.refused("needs version 2", "replay", self.write("old.json", json.dumps({**trace,
                                                                                         "format": f"{name}/1"})))
            trace["timing"]["timer"] = "restarted"
            self.refused("impossible run", "replay", self.write("restarted.json", json.dumps(trace)))

    def test_stored_traces_with_a_tick(self):
        for name in ("mep-trace-2.json", "mep-cell-trace-2.json"):
            self.mepcheck("replay", SOURCE / "tests/data" / name, status=1)

    def test_a_watch_crystal(self):
        system = ["check", "tree:4x3", "--d", "2ms", "--rho", "40ppm", "--tick", "32768Hz"]
        self.refused("write 1638ticks (49.98779296875ms) or 1639ticks", *system, *thresholds("50ms", "1s"))
        self.refused("give --tau2 instead of --tau1", *system, "--tau0", "1639ticks", "--tau1", "1s")
        result = self.result(*system, *thresholds("1639ticks", "1s"))
        self.assertEqual((result["timing"]["tick"], result["timing"]["tau0"]), ("1/32768", "1639/32768"))

    def test_the_nearest_safe_thresholds_can_be_programmed(self):
        for timer in ([], ["--restart-timer"]):
            system = ["check", "ring:8", "--d", "2ms", "--rho", "40ppm", "--tick", "32.768kHz", *timer]
            nearest = self.result(*system, *thresholds("400ticks", "1000ticks"), status=1)["nearest_safe"]
            self.mepcheck(*system, *thresholds(nearest["tau0"] + "s", nearest["tau2"] + "s"))

    def test_bad_ticks(self):
        self.refused("at least 2 ticks", "check", *PATH, *thresholds("1ms", "9ms"), *TICK)
        self.refused("no tick is given", "check", *PATH, *thresholds("4ticks", "9ms"))
        self.refused("--restart-timer goes with --tick", "check", *PATH, *thresholds("4ms", "9ms"), "--restart-timer")
        for tick, cause in [("0Hz", "must be positive"), ("0", "must be positive"), ("5mHz", "unknown unit")]:
            self.refused(f"--tick: {cause}", "check", *PATH, *thresholds("4ms", "9ms"), "--tick", tick)
        self.refused("has a unit", "check", "path:3", "--d", 1, *thresholds(4, 9), "--tick", "1kHz")
        self.refused("--d is required", "fuzz", *TICK)

    def test_the_recipe_is_rounded_up(self):
        result = self.result("check", *PATH, "--rho", "100ppm", "--recipe", "paper", *TICK)
        self.assertEqual((result["timing"]["tau0"], result["timing"]["tau2"]), ("1/200", "19/1000"))
        self.assertIn("rounded up", result["notes"][0])

    def test_sweeps_suites_and_exports(self):
        lines = self.mepcheck("sweep", *PATH, *TICK, *thresholds("3ticks..4ticks,4.5ms", "20ms"), status=1).stdout
        results = sorted((json.loads(line) for line in lines.splitlines()), key=lambda result: result["index"])
        self.assertEqual([result["verdict"] for result in results], ["unsafe", "safe", "skipped"])
        case = '[[case]]\ngraph = "path:3"\nd = "1ms"\ntau0 = "3ms"\ntau2 = "9ms"\ntick = "1kHz"\n'
        self.mepcheck("guard", self.write("suite.toml", case), status=1)
        self.mepcheck("guard", self.write("suite.toml", case + "restart-timer = true"))
        model = self.mepcheck("export", *PATH, *TICK, *thresholds("4ms", "9ms"), "--format", "promela").stdout
        self.assertIn("#define E_MIN 3\n#define E_MAX 4\n", model)

    def test_a_simulated_counter_keeps_its_steps(self):
        self.mepcheck("simulate", *PATH, *TICK, *thresholds("4ms", "20ms"), "--log", "log.csv")
        rows = [line.split(",") for line in self.read("log.csv").splitlines()[1:]]
        for cell in "012":
            # Without drift, all of a cell's timeouts fall on the steps of its counter.
            offsets = {row[0][-6:] for row in rows if row[1] == cell and row[2] == "timeout"}
            self.assertEqual(len(offsets), 1, offsets)
        self.assertTrue(any(row[2] == "signal" for row in rows))
