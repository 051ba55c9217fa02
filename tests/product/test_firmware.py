import json
import time
from fractions import Fraction
from xml.etree import ElementTree

from support import BUILD, SOURCE, ProductTest, timing

REAL = "--d 2ms --rho 40ppm --tau0 50ms --tau2 1s --tick 1us".split()
EXAMPLES = SOURCE / "examples/firmware"
CASES = SOURCE / "tests/firmware/cases.c"
TIMESTAMP = ["--firmware", EXAMPLES / "timestamp.c"]
SUITE = '[[case]]\ngraph = "path:3"\nd = "2ms"\nrho = "40ppm"\ntau0 = "50ms"\ntau2 = "1s"\ntick = "1us"\n'


def case(fault="NONE", style="TIMESTAMP"):
    return ["--firmware", CASES, f"--cflags=-DFAULT={fault} -DSTYLE={style}"]


def violated(result):
    return [entry["name"] for entry in result["properties"] if entry["status"] == "violated"]


class Proofs(ProductTest):
    def test_each_style_is_proved_with_its_bounds(self):
        turn = Fraction(2 ** 32, 10 ** 6) / (1 - Fraction(40, 10 ** 6))
        for name in ("timestamp", "phases", "countdown"):
            with self.subTest(name):
                result = self.result("check", "tree:4x3", *REAL, "--firmware", EXAMPLES / f"{name}.c")
                self.assertEqual(result["contract"]["excited"], {"least": "49999/1000000", "most": "1/20"})
                self.assertEqual(result["properties"][-1]["name"], "defined-behaviour")
                self.assertLessEqual(turn, Fraction(result["settle"]["lower"]))
                self.assertLess(Fraction(result["settle"]["upper"]), turn + 2)
                self.assertLess(Fraction(result["power_on_settle"]), 2)

    def test_statistics_and_a_tick_of_difference_are_ordinary(self):
        self.mepcheck("check", "ring:5", *REAL, *case("STATISTICS", "SOFT_CLOCK"))
        result = self.result("check", "ring:5", *REAL, *case("SIGNAL_SHORTENS", "COUNT_UP"))
        self.assertEqual(result["contract"]["excited"]["least"], "24999/500000")

    def test_the_settle_time_includes_a_turn_of_the_counter(self):
        self.assertEqual(violated(self.result("check", "path:3", *REAL, *TIMESTAMP, "--max-settle", "1000s", status=1)),
                         ["max-settle"])
        self.mepcheck("check", "path:3", *REAL, "--firmware", EXAMPLES / "phases.c", "--counter-bits", 24,
                      "--max-settle", "20s")

    def test_a_narrow_counter_breaks_code_that_does_not_mask(self):
        self.mepcheck("check", "path:3", *REAL, *TIMESTAMP, "--counter-bits", 24, status=1)
        self.mepcheck("check", "path:3", *REAL, "--firmware", EXAMPLES / "countdown.c", "--counter-bits", 4)

    def test_thresholds_that_fail_the_stock_cell_are_shown_on_the_code(self):
        for name in ("timestamp", "countdown"):
            code = ["--firmware", EXAMPLES / f"{name}.c"]
            for graph, tau0, tau2 in (("ring:8", "14ms", "1s"), ("spider:4x2", "12ms", "38ms")):
                result = self.result("check", graph, "--d", "2ms", "--rho", "40ppm", "--tau0", tau0, "--tau2", tau2,
                                     "--tick", "1us", *code, "--trace", "run.json", status=1)
                self.assertIn("convergence", violated(result))
                self.mepcheck("replay", "run.json", *code, status=1)

    def test_dead_cells_keep_their_ports(self):
        self.mepcheck("check", "complete:4", *REAL, *TIMESTAMP, "--tolerate", 1)
        result = self.result("check", "star:4", *REAL, *case("LAST_PORT"), "--dead", 1, status=1)
        self.assertEqual(result["counterexample"]["trace"]["starts"][0]["ports"], [None, 1, 2])

    def variation(self, declarations, in_alarm, status, *flags):
        """The example with a timestamp, and more at the start of its alarm's handler."""
        source = (EXAMPLES / "timestamp.c").read_text().replace("static uint32_t triggered_at;",
                                                                "static uint32_t triggered_at;" + declarations)
        self.write("cell.c", "#include <string.h>\n" + source.replace("mep_on_alarm(void) {",
                                                                      "mep_on_alarm(void) {" + in_alarm))
        with self.subTest(declarations + in_alarm):
            self.mepcheck("check", "path:2", *REAL, "--firmware", "cell.c", "--engine", "theorem", *flags,
                          status=status)

    def test_whatever_has_a_store_may_hold_anything(self):
        self.variation("static uint32_t lock;", "if (lock) return;", 0)
        for declarations, unlock in [
            ("static uint32_t lock;", "--lock;"),
            ("static _Atomic uint32_t lock;", "--lock;"),
            ("static uint32_t lock;", "*(volatile int*)0x40000000 = 1; --lock;"),
            ("static uint32_t lock;", "lock = lock * 0.5f;"),
            ("static uint32_t lock; void unlock(uint32_t*);", "unlock(&lock);"),
            ("static uint32_t lock; static void unlock(int n, ...) { (void)n; }", "unlock(1, &lock);"),
            ("static struct { int head, a, n; } all;\n#define lock all.n\n",
             "char* p = (char*)&all + 4; for (int i = 0; i < 8; ++i) p[i] = 0;"),
            ("static struct { int a[2], b[2]; } all;\n#define lock all.a[1]\n",
             "int *end = all.a + 2, i = 1; *(end - i) = 0;"),
            ("static uint32_t lock; void start_dma(uint32_t);", "start_dma((uint32_t)&lock);"),
            ("static int lock; static struct __attribute__((packed)) { char id; int* p; } a = {1, &lock}, b;",
             "b = a; *b.p = 0;"),
            ("static int lock; static int* bin(float x) { (void)x; return &lock; }", "--*bin(0.5f);"),
            ("static uint32_t lock; void uart_interrupt(void) { lock = 1; }", ""),
            ("static uint32_t all[2];\n#define lock all[1]\n", "uint32_t* end = all + 2; --end[-1];"),
            ("static uint32_t all[4];\n#define lock all[0]\n", "uint32_t* p = all + 2; int i = -2; --p[i];"),
            ("static struct { char tag[4]; int n; } all;\n#define lock all.n\n",
             "char* p = (char*)&all; for (int i = 0; i < 8; ++i) *p++ = 0;"),
        ]:
            self.variation(declarations, f"if (lock) {{ {unlock} return; }}", (1, 3))

    def test_settings_beside_an_array_keep_their_values(self):
        self.variation("static struct { int before, log[4], off; } all;",
                       "for (int* p = all.log; p != all.log + 4; ++p) *p = 1; if (all.off || all.before) return;", 0)

    def test_a_doubt_about_the_settings_is_no_counterexample(self):
        self.variation("static struct { struct { int a, b; } counts; int off; } all;",
                       "char* p = (char*)&all.counts; for (int i = 0; i < 8; ++i) p[i] = 0; if (all.off) return;", 3)
        self.variation("static int off; static int* same(int* p) { return p; } static int n;",
                       "*same(&n) = 1; if (*same(&off)) return;", 3)
        self.variation("static struct { uint32_t off : 24, beats : 8; } all;", "++all.beats; if (all.off) return;", 3)
        source = (EXAMPLES / "timestamp.c").read_text()
        self.write("cell.c", "void hal_init(void);\n" + source.replace("config.tau0 = tau0;",
                                                                       "hal_init(); config.tau0 = tau0;"))
        self.mepcheck("check", "path:2", *REAL, "--firmware", "cell.c", status=3)
        self.mepcheck("fuzz", "path:2", *REAL, "--firmware", "cell.c", status=3)
        self.refused("cannot be modelled", "simulate", "path:2", *REAL, "--firmware", "cell.c")
        self.write("cell.c", source.replace("config.tau0 = tau0;", "config.tau0 = tau0 / (mep_now() ^ 77);"))
        self.assertEqual(violated(self.result("check", "path:3", *REAL, "--firmware", "cell.c", status=1)),
                         ["defined-behaviour"])

    def test_flags_may_share_a_byte(self):
        source = (EXAMPLES / "phases.c").read_text().replace("static enum phase phase;", "static uint8_t flags;")
        source = source.replace("phase = next;", "flags = (flags & ~1) | next;").replace("(phase ==", "((flags & 1) ==")
        for noted, status in ((2, 0), (1, 1)):
            self.write("cell.c", source.replace("if (phase != EXCITED) pulse();",
                                                f"if (flags & 1) flags ^= {noted}; else pulse();"))
            self.mepcheck("check", "star:4", *REAL, "--firmware", "cell.c", status=status)

    def test_undefined_behaviour_is_found(self):
        for declarations, statement in [
            ("", "for (int i = 0; i < 2; ++i) { int x; if (i == 0) x = 1; signals_rejected += x; }"),
            ("static int* gone(void) { int x = 1, *p = &x; return p; } static int get(int* p) { return *p; }",
             "signals_rejected = get(gone());"),
            ("static char text[8];", "memcpy(text + 1, text, 4);"),
            ("static int a, b;", "int *p = &a, *q = &b; signals_rejected = p < q;"),
            ("__attribute__((no_sanitize(\"undefined\"))) static int part(int x) { return 1 / x; }",
             "signals_rejected = part(signals_rejected);"),
            ("static int64_t wide;", "wide *= 3;"),
        ]:
            self.variation(declarations, statement, 1)
        self.variation("static int n;", "++n;", 0, "--cflags=-fwrapv")
        self.variation("static int n;", "++n;", 1, "--cflags=-fwrapv -fno-wrapv")

    def test_a_signal_may_repair_a_state_once(self):
        source = (EXAMPLES / "phases.c").read_text()
        for repair, status in (("phase > EXCITED", 0), ("phase != RESTORED", 1)):
            handler = f"if (phase == RESTORED) pulse(); else if ({repair}) enter(EXCITED);"
            self.write("cell.c", source.replace("if (phase != EXCITED) pulse();", handler))
            self.mepcheck("check", "path:2", *REAL, "--firmware", "cell.c", status=status)

    def test_several_files(self):
        self.write("util.c",
                   "#include <stdint.h>\nstatic int phase;\nuint32_t same(uint32_t x) { phase = !phase; return x; }\n")
        source = (EXAMPLES / "phases.c").read_text().replace("mep_now()", "same(mep_now())")
        self.write("main.c", "#include <stdint.h>\nuint32_t same(uint32_t x);\n" + source)
        self.mepcheck("check", "path:3", *REAL, "--firmware", "main.c", "util.c")
        unlinked = self.mepcheck("check", "path:3", *REAL, "--firmware", "main.c", status=3).stdout
        self.assertRegex(" ".join(unlinked.split()), r"a call of the undefined function same at main.c:\d+")


class Faults(ProductTest):
    def shown(self, code):
        result = self.result("check", "tree:3x2", *REAL, *code, "--trace", "run.json", status=1)
        self.assertEqual(self.result("replay", "run.json", *code, status=1)["explanation"],
                         result["counterexample"]["explanation"])
        return violated(result), result["counterexample"]["explanation"][0]

    def test_each_fault_is_told_and_replayed(self):
        for fault, style, broken, story in [
            ("ONE_COUNTER_VALUE", "TIMESTAMP", "closure", "the counter at 0x5eed1234"),
            ("ONE_SEQUENCE_NUMBER", "COUNT_DOWN", "closure", "cell.sequence = 0x5eed1233"),
            ("ONE_EARLY_TICK", "COUNT_UP", "closure", "1234 ticks after its last trigger"),
            ("HUNDREDTH_REJECTION", "PHASES", "closure", "cell.rejections = 99"),
            ("DEAF_PORT", "POLLING", "precision", "a signal arrives on port 2"),
            ("LAST_PORT", "COUNT_IN_PHASES", "closure", "no signal on port"),
            ("NEVER_EXCITED", "TIMESTAMP", "convergence", "would reject it"),
            ("SIGNAL_KEEPS_COUNT", "COUNT_DOWN", "closure", "would reject it"),
            ("LATE_TIMEOUT", "COUNT_UP", "liveness", "would time out"),
            ("REJECTION_RESTARTS", "TIMESTAMP", "liveness", "would time out, but no alarm rings"),
            ("STUCK_PHASE", "PHASES", "convergence", "never recovers"),
            ("OVERFLOW", "COUNT_UP", "defined-behaviour", "statistics.balance = 0x7fffffff"),
            ("OUT_OF_BOUNDS", "TIMESTAMP", "defined-behaviour", "undefined behaviour at cases.c:"),
            ("DIVISION", "TIMESTAMP", "defined-behaviour", "undefined behaviour at cases.c:"),
            ("SPIN", "TIMESTAMP", "defined-behaviour", "a loop that never ends at cases.c:"),
        ]:
            with self.subTest(fault):
                names, told = self.shown(case(fault, style))
                self.assertIn(broken, names)
                self.assertIn(story, told)

    def test_a_trace_does_not_fail_code_that_has_been_mended(self):
        self.shown([*TIMESTAMP, "--cflags=-DWRAP_BUG"])
        self.mepcheck("replay", "run.json", *TIMESTAMP)
        self.refused("pass its source with --firmware", "replay", "run.json")
        trace = json.loads(self.read("run.json"))
        self.assertEqual(trace["format"], "mep-firmware-trace/1")
        for key, value, rule in (("rate", "1.001", "drift"), ("phase", "2", "drift"), ("ports", [1], "ports")):
            starts = [{**trace["starts"][0], key: value}, *trace["starts"][1:]]
            self.write("bent.json", json.dumps({**trace, "starts": starts}))
            self.refused(f"({rule} rule)", "replay", "bent.json", *TIMESTAMP)
        self.write("bent.json", json.dumps({**trace, "sending": {"first": [], "then": ["1"]}}))
        self.refused("(delivery rule)", "replay", "bent.json", *TIMESTAMP)

    def test_bad_input(self):
        self.refused("--tick", "check", "path:3", *REAL[:-2], *TIMESTAMP)
        self.refused("two cells", "check", "path:1", *REAL, *TIMESTAMP)
        self.refused("no such file", "check", "path:3", *REAL, "--firmware", "missing.c")
        self.refused("broken.c:1:", "check", "path:3", *REAL, "--firmware", self.write("broken.c", "int x = ;\n"))
        self.refused("mep_init", "check", "path:3", *REAL, "--firmware", self.write("empty.c", "int x;\n"))
        self.refused("needs the files of --firmware", "check", "path:3", *REAL, "--cflags=-DX")
        self.refused("would be overwritten", "check", "path:3", *REAL, "--firmware", "empty.c", "--trace", "empty.c")


class Commands(ProductTest):
    def test_tune_gives_what_check_proves(self):
        network = ["--d", "2ms", "--rho", "40ppm", "--tick", "32768Hz"]
        tuned = self.result("tune", "path:3", *network, *TIMESTAMP, "--timeout", 10)
        self.mepcheck("check", "path:3", *network, "--tau0", tuned["tau0"] + "s", "--tau2", tuned["tau2"] + "s",
                      *TIMESTAMP)
        self.mepcheck("tune", "path:3", *network, *TIMESTAMP, "--cflags=-DWRAP_BUG", "--timeout", 10, status=3)

    def test_fuzz_and_simulate(self):
        self.mepcheck("fuzz", "path:3", *REAL, *TIMESTAMP, "--cflags=-DWRAP_BUG", "--seed", 1, status=1)
        self.assertEqual(self.result("fuzz", "path:3", *REAL, *TIMESTAMP, "--runs", 50, status=3)["runs"], 50)
        code = ["--firmware", EXAMPLES / "countdown.c"]
        trial = self.result("simulate", "ring:4", *REAL, *code, "--periods", 20, "--log", "log.csv", "--html",
                            "out.html")
        self.assertAlmostEqual(trial["trials"][0]["triggers"], 80, delta=8)
        self.mepcheck("conform", "log.csv", "--graph", "ring:4", *REAL)
        self.refused("undefined behaviour at cases.c", "simulate", "ring:4", *REAL, *case("DIVISION"))

    def test_guard_tries_saved_runs_first(self):
        self.write("suite.toml", SUITE + f'firmware = "{EXAMPLES / "timestamp.c"}"\n')
        self.mepcheck("guard", "suite.toml", "--update")
        self.assertIn("timestamp.c:", self.mepcheck("guard", "suite.toml", "--cflags=-DWRAP_BUG", status=1).stdout)
        again = self.result("guard", "suite.toml", "--cflags=-DWRAP_BUG", status=1)["cases"][0]
        self.assertIn("saved trace", [entry["engine"] for entry in again["properties"]])
        self.mepcheck("guard", "suite.toml")

    def test_a_suite_can_accept_a_deliberate_change_as_not_proved(self):
        self.write("suite.toml", SUITE + "timeout = 3\n")
        self.mepcheck("guard", "suite.toml", *case("SENDS_TWICE"), status=3)
        self.write("suite.toml", SUITE + 'timeout = 3\nexpect = "no-counterexample"\n')
        done = self.mepcheck("guard", "suite.toml", *case("SENDS_TWICE"), "--junit", "out.xml", "--github")
        for text in ("::warning", "not proved", "several signals on port 0", "1 passed (1 not proved)"):
            self.assertIn(text, " ".join(done.stdout.split()))
        self.assertIsNotNone(ElementTree.fromstring(self.read("out.xml")).find("testsuite/testcase/skipped"))
        self.mepcheck("guard", "suite.toml", *case("LATE_TIMEOUT"), status=1)
        self.mepcheck("guard", "suite.toml", *case("FOREIGN_CALL"), status=3)


class Libraries(ProductTest):
    def unruly(self, conduct):
        return ["--cell", BUILD / f"tests/libunruly_{conduct}.so"]

    def test_a_table_is_proved_on_a_large_graph(self):
        network = "tree:4x3 --d 1ms --rho 100ppm --tau0 5ms --tau2 60ms".split()
        result = self.result("check", *network, "--cell", BUILD / "libcell.so")
        self.assertEqual(result["contract"]["excited"], {"least": "1/250", "most": "1/200"})
        self.assertEqual(result["contract"]["recovery"], "0")

    def test_no_mutant_inherits_the_stock_bounds(self):
        def contract(library):
            return self.result("check", "path:3", *timing(4, 12), "--cell", library, "--property", "liveness",
                               "--timeout", 2, status=(0, 1, 3)).get("contract")

        faithful = contract(BUILD / "tests/libmutant_none.so")
        self.assertIsNotNone(faithful)
        for library in (BUILD / "tests").glob("libmutant_*.so"):
            if library.name != "libmutant_none.so":
                self.assertNotEqual(contract(library), faithful, library.name)

    def test_a_crash_or_hang_is_named_and_reported(self):
        self.write("suite.toml", '[[case]]\ngraph = "path:2"\nd = 1\ntau0 = 4\ntau1 = 12\ntimeout = 1\n')
        for conduct, status, verb in (("CRASH", 1, "crashes"), ("EXIT", 1, "crashes"), ("HANG", 3, "hangs")):
            self.mepcheck("guard", "suite.toml", *self.unruly(conduct), "--junit", "out.xml", status=status)
            failure = ElementTree.fromstring(self.read("out.xml")).find("testsuite/testcase/failure")
            self.assertIn(f"{verb}: on_signal in state 2 (bytes 02 00)", failure.get("message"))

    def test_state_outside_the_struct_is_refused(self):
        self.refused("a global or static variable has changed after on_signal", "check", "path:2", *timing(4, 12),
                     *self.unruly("HIDDEN_STATE"))

    def test_a_trigger_while_excited_is_told_and_is_no_tie(self):
        found = self.result("check", "star:6", *timing(4, 12), *self.unruly("FIFTH_SIGNAL"), status=1)["counterexample"]
        self.assertIn("The stock cell would reject it, but the code triggers", found["explanation"][0])
        self.assertNotIn("accepts a signal at the instant", found["explanation"][-1])

    def test_tabulating_obeys_the_budget_and_ctrl_c(self):
        fine = ["path:2", "--d", "1ms", "--tau0", "5ms", "--tau2", "60ms", "--tick", "1us", "--cell",
                BUILD / "libcell.so"]
        self.assertIn("memory ran out", self.mepcheck("check", *fine, "--memory", "50M", status=3).stdout)
        self.assertIn("time ran out", self.mepcheck("check", *fine, "--timeout", 0.2, status=3).stdout)
        process = self.start("check", *fine)
        time.sleep(0.7)
        process.send_signal(2)
        self.assertIn("interrupted", process.stdout.read())
