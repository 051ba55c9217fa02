from support import BUILD, ProductTest


def thresholds(result, unit="s"):
    return ["--tau0", result["tau0"] + unit, "--tau2", result["tau2"] + unit]


class Tune(ProductTest):
    def test_its_ticks_are_safe_on_the_example_firmware(self):
        for system in (["path:3", "--d", "1ms", "--tick", "1ms"], ["ring:3", "--d", "1ms", "--tick", "1kHz"],
                       ["path:2", "--d", "1ms", "--tick", "500us"]):
            with self.subTest(system):
                tuned = self.result("tune", *system)
                self.mepcheck("check", *system, *thresholds(tuned), "--cell", BUILD / "libcell.so")

    def test_a_restarted_timer_needs_less_and_the_firmware_fails_there(self):
        system = ["path:3", "--d", "1ms", "--tick", "1ms"]
        tuned = self.result("tune", *system, "--restart-timer")
        self.assertEqual((tuned["tau0"], tuned["tau2"]), ("3/1000", "9/1000"))
        self.mepcheck("check", *system, *thresholds(tuned), "--cell", BUILD / "libcell.so", status=1)

    def test_without_a_tick_it_speaks_of_none(self):
        text = self.mepcheck("tune", "path:3", "--d", "1ms").stdout
        self.assertNotIn("ticks of", text)
        self.assertIn("give --tick", text)

    def test_a_given_period_on_a_watch_crystal(self):
        system = ["grid:20x20", "--d", "2ms", "--rho", "40ppm", "--tick", "32768Hz"]
        tuned = self.result("tune", *system, "--tau2", "60s")
        self.assertEqual((tuned["tau0"], tuned["tau2"]), ("26217/32768", "60"))
        self.mepcheck("check", *system, "--tau0", tuned["largest_tau0"] + "s", "--tau2", "60s")
        self.assertIn("cycle of 400 cells", self.result("tune", *system, "--tau2", "1s", status=1)["notes"][0])

    def test_a_loose_bound_on_k_is_no_reason_to_refuse(self):
        links = ["s0 s1"] + [f"s{spine} l{leaf}" for spine in range(4) for leaf in range(40)]
        graph = self.write("spine.edges", "\n".join(links))
        self.mepcheck("tune", graph, "--d", 1, "--max-period", 35, "--timeout", 2, status=(0, 3))
        self.mepcheck("tune", graph, "--d", 1, "--max-period", 15, status=1)

    def test_a_map_on_a_counter_has_only_whole_ticks(self):
        system = ["path:2", "--d", "1ms", "--rho", "100ppm", "--tick", "1ms"]
        points = self.result("tune", *system, "--map", "--tau0", "1ms..4ms", "--tau2", "20ticks")["map"]
        self.assertEqual([point["verdict"] for point in points], ["unsafe", "unsafe", "safe"])
        self.assertEqual({point["tau1"] for point in points}, {"200/10001"})

    def test_bad_flags(self):
        system = ["tune", "path:3", "--d", "1ms"]
        self.refused("axis of --map", *system, "--tau0", "3ms..5ms")
        self.refused("not both", *system, "--tau1", "9ms", "--tau2", "9ms")
        self.refused("whole ticks", *system, "--tick", "32768Hz", "--tau2", "10ms")
        self.refused("at least 2 ticks", *system, "--tick", "1ms", "--tau0", "1ms")
        self.refused("--dead", *system, "--dead", "nobody")
