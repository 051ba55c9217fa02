import json
import os
import pty
import signal

from support import BUILD, CORPUS, HOSTILE_NAMES, ProductTest, timing

HARD = ["path:24", "--d", 1, "--tau0", 25, "--tau1", 110]


class Check(ProductTest):
    def test_the_json_contract(self):
        result = self.result("check", "ring:5", *timing("6ms", "19ms", "1ms"), "--exact", "--engine", "explorer")
        self.assertEqual(result["verdict"], "safe")
        self.assertEqual(result["settle"], {"lower": "21/1000", "upper": "21/1000"})
        self.assertEqual(result["properties"][0], {"name": "convergence", "status": "proved", "engine": "explorer"})
        info = self.result("info", "-", stdin="a b\nb c\nx y\n")
        self.assertEqual([info[key] for key in ("cells", "links", "components", "diameter")], [5, 3, 2, None])
        self.assertEqual(info["circumference"], {"lower": 0, "upper": 0})

    def test_a_counterexample_keeps_the_users_names_and_replays(self):
        result = self.result("check", self.hostile_ring(), *timing(4, 40), "--trace", "run.json", status=1)
        self.assertEqual(result["settle"], "never")
        self.assertEqual(json.loads(self.read("run.json"))["graph"]["cells"], HOSTILE_NAMES)
        self.assertTrue(self.result("replay", "run.json", status=1)["violated"])
        self.mepcheck("check", "ring.json", *timing(result["nearest_safe"]["tau0"], result["nearest_safe"]["tau1"]))

    def test_replay_has_three_answers(self):
        trace = json.loads((CORPUS / "spider-without-ties.json").read_text())
        self.mepcheck("replay", "-", stdin=json.dumps(trace), status=1)
        self.mepcheck("replay", "-", stdin=json.dumps({**trace, "property": "liveness"}), status=0)
        trace["timing"]["tau1"] = "20"
        self.assertEqual(self.result("replay", "-", stdin=json.dumps(trace), status=2)["rule"], "timeout")

    def test_limits_are_exact(self):
        for flag, kept, broken in [("--max-settle", 21, 20.9), ("--max-skew", 2, 1.9), ("--min-gap", 17, 17.1),
                                   ("--max-period", 19, 18.9)]:
            self.mepcheck("check", "ring:5", *timing(6, 19), flag, kept)
            self.mepcheck("check", "ring:5", *timing(6, 19), flag, broken, "--trace", "run.json", status=1)
            self.assertEqual(self.result("replay", "run.json", status=1)["property"], flag[2:])

    def test_bad_input_names_its_cause(self):
        self.refused("greater than tau0", "check", "ring:4", *timing(5, 5))
        self.refused("rho", "check", "ring:4", *timing(5, 16), "--rho", 1)
        self.refused("--d: '-1' is negative", "check", "ring:4", *timing(5, 16, -1))
        self.refused("has a unit", "check", "ring:4", *timing(5, 16, "1ms"))
        self.refused("--engine", "check", "ring:4", *timing(5, 16), "--engine", "fast")
        self.refused("--timeout", "check", "ring:4", *timing(5, 16), "--timeout", "soon")
        self.refused("one of --tau1 and --tau2", "check", "ring:4", *timing(5, 16), "--tau2", 16)
        self.refused("empty.gml: the file is empty", "check", self.write("empty.gml", ""), *timing(5, 16))
        self.refused("--largest-component", "check", self.write("two.txt", "a b\nc d\nd e"), *timing(5, 16))
        self.refused("--trace: absent/run.json", "check", "ring:4", *timing(5, 16), "--trace", "absent/run.json")
        self.refused("would be overwritten", "check", "two.txt", *timing(5, 16), "--trace", "two.txt")
        self.refused("would be overwritten", "check", "ring:4", *timing(5, 16), "--trace", "out", "--html", "./out")
        self.refused("not a run of a library", "replay", CORPUS / "lemma4.json", "--cell", BUILD / "libcell.so")

    def test_running_out_gives_unknown_and_advice(self):
        for flags, cause in [(["--timeout", 0.3], "time ran out"), (["--memory", "30M"], "memory")]:
            result = self.result("check", *HARD, *flags, status=3)
            self.assertIn(cause, result["properties"][0]["reason"])
            self.assertIsNone(result["settle"]["upper"])
        self.mepcheck("check", "path:24", *timing(result["nearest_safe"]["tau0"], result["nearest_safe"]["tau1"]))

    def test_unknown_says_how_far_it_came_and_advises_more_time_only_if_that_may_help(self):
        clocks = ["--d", "2ms", "--rho", "40ppm", "--recipe", "paper"]
        result = self.result("check", "hypercube:6", *clocks, "--timeout", 3, status=3)
        self.assertEqual(result["progress"], {"cells": 64, "ruled_out": 0, "promising": False})
        self.assertIn("the timeouts of 0 of 64 cells ruled out", result["properties"][0]["reason"])
        result = self.result("check", "ring:5000", *clocks, "--property", "convergence", "--timeout", 3, status=3)
        self.assertIn("out of reach", result["properties"][0]["reason"])
        self.assertNotIn("raise", result["properties"][0]["reason"])

    def test_progress_shows_on_a_terminal_and_ctrl_c_prints_what_is_known(self):
        terminal, device = pty.openpty()
        process = self.start("check", *HARD, "--json", stderr=device)
        os.close(device)
        self.assertIn(b"s] ", os.read(terminal, 200))
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
        os.close(terminal)
        self.assertEqual(process.wait(), 3)
        self.assertEqual([entry["status"] for entry in result["properties"]], ["unknown"] + ["proved"] * 4)

    def test_the_fuzzer_repeats_from_its_seed_and_never_says_safe(self):
        first = self.result("fuzz", "--property", "lemma5-separation", status=1)
        again = self.result("fuzz", "--property", "lemma5-separation", "--seed", first["seed"], status=1)
        self.assertEqual(first["runs"], again["runs"])
        self.mepcheck("check", "ring:4", *timing(5, 16), "--engine", "fuzz", "--timeout", 0.2, status=3)

    def test_the_wrap_around_bug_is_caught_and_needs_its_library_to_replay(self):
        question = ["check", "path:2", *timing(4, 12), "--cell"]
        self.mepcheck(*question, BUILD / "libcell.so")
        self.mepcheck(*question, BUILD / "libcell_wrap_bug.so", "--trace", "run.json", status=1)
        self.refused("pass its library with --cell", "replay", "run.json")
        self.mepcheck("replay", "run.json", "--cell", BUILD / "libcell_wrap_bug.so", status=1)
        self.refused("cannot be loaded", *question, "run.json")

    def test_dead_cells_do_not_renumber_ports(self):
        cell = BUILD / "tests/libmutant_skips_second_neighbour.so"
        for command in ("check", "simulate"):
            self.refused("skips some ports", command, "path:3", *timing(4, 13), "--dead", 0, "--cell", cell)

    def test_dead_cells_are_reported_as_they_leave_the_graph(self):
        self.assertIn("D is up to 4", self.mepcheck("check", "ring:6", *timing(7, 40), "--dead", 0).stdout)
        self.mepcheck("simulate", "path:3", *timing(4, 15), "--pacemakers", "0,1", "--dead", 0)
        self.refused("no live cell may time out", "simulate", "path:3", *timing(4, 15), "--pacemakers", 0, "--dead", 0)

    def test_a_log_conforms_once_its_dead_cell_is_named(self):
        system = ["ring:5", *timing(6, 30)]
        self.mepcheck("simulate", *system, "--dead", 0, "--log", "log.csv")
        self.mepcheck("conform", "log.csv", "--graph", *system, status=1)
        self.mepcheck("conform", "log.csv", "--graph", *system, "--dead", 0)

    def test_a_simulated_log_conforms(self):
        system = [self.hostile_ring(), *timing("5ms", "20ms", "1ms"), "--rho", "1e-4", "--dmin", "0.2ms"]
        simulated = self.result("simulate", *system, "--log", "log.csv", "--csv", "rounds.csv")
        self.assertIn(",'=1+1,", self.read("log.csv"))
        self.assertEqual(len(self.read("rounds.csv").splitlines()), len(simulated["rounds"]) + 1)
        checked = self.result("conform", "log.csv", "--graph", *system)
        self.assertEqual(checked["triggers"], simulated["trials"][0]["triggers"])
        lines = self.read("log.csv").splitlines()
        self.write("log.csv", "\n".join(lines[:200] + lines[201:]))
        self.assertIsNotNone(self.result("conform", "log.csv", "--graph", *system, status=1)["unexplained"])
