"""Users' graph files, from the command line."""
import gzip
import shlex
import shutil

from support import SOURCE, ProductTest, timing

INPUTS = SOURCE / "tests/data/inputs"

# These hold a ring of 8, which is unsafe with RING_TIMING.
RINGS = """
    attributes.edgelist batman-vis.json cytoscape.json d3-by-name.json d3-by-position.json dimacs.col gephi.gexf
    graph.json header.csv labelled-matrix.csv leading-column.csv links-only.json meshviewer.json multiline.adjlist
    netjson-addresses.json olsr.json olsr.txt pajek.net plain.adjlist relation.sif sparse.s6 trace.k7 weighted.edges
    yed-group.graphml zigbee-raw.json
""".split() + ["header.csv --columns 'Node A,Node B'", "leading-column.csv --columns 2,3", "relation.sif --columns 1,3"]
RING_TIMING = timing("7ms", "40ms", d="1ms")
OTHERS = {"isolated.mtx": (10, 8), "tuples.edgelist": (9, 12), "cooja.csc": (4, 4), "star.edges": (8, 7)}

# The cause that the refusal gives, the flag that it advises, and what is read with that flag.
AMBIGUOUS = {
    "tossim.txt": ("other columns", "--columns 2,3", (8, 8)),
    "names-with-blanks.edgelist": ("other columns", "--columns 2,4", (8, 8)),
    "matrix-float.txt": ("adjacency matrix", "--graph-format matrix", (8, 8)),
    "matrix-weights.csv": ("adjacency matrix", "--graph-format matrix", (8, 8)),
    "count-line.txt": ("may count the cells and links", "--first-row counts", (8, 9)),
    "positions.txt": ("measurements rather than names", "--range R", (5, 4)),
}

CASE = '[[case]]\ngraph = "ring:4"\nd = 1\ntau0 = 5\ntau1 = 30\n'


class Graphs(ProductTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(INPUTS, self.folder, dirs_exist_ok=True)

    def size(self, arguments):
        info = self.result("info", *shlex.split(arguments))
        return info["cells"], info["links"]

    def test_every_ring_is_read_as_one(self):
        for arguments in RINGS:
            info = self.result("info", *shlex.split(arguments))
            self.assertEqual((info["cells"], info["links"], info["circumference"]["lower"]), (8, 8, 8), arguments)
        for name, size in OTHERS.items():
            self.assertEqual(self.size(name), size, name)
        self.mepcheck("check", "leading-column.csv", *RING_TIMING, status=1)

    def test_a_refusal_names_the_cause_and_a_flag_that_works(self):
        for name, (cause, flag, size) in AMBIGUOUS.items():
            self.refused(cause, "check", name, *RING_TIMING)
            self.refused(flag, "info", name)
            self.assertEqual(self.size(f"{name} {flag.replace(' R', ' 6')}"), size, name)
        self.refused("would split '1a' into several names; put it in double quotes", "info", "unquoted-names.dot")
        self.refused("line 2, 'n0,-60', has 2 fields where the header has 3", "info", "missing-end.csv")

    def test_the_result_says_what_was_read(self):
        arguments = ["tossim.txt", "--columns", "2,3", "--where", "4>-70"]
        text = "edges, columns 2 and 3, 16 of 16 links where 4>-70"
        for command in (["info"], ["check", *RING_TIMING]):
            self.assertIn(text, self.mepcheck(*command, *arguments, status=(0, 1)).stdout)
            self.assertEqual(self.result(*command, *arguments, status=(0, 1))["read"],
                             {"format": "edges", "columns": ["2", "3"], "text": text})
        self.assertIsNone(self.result("info", "ring:4")["read"])
        self.assertEqual(self.result("info", "header.csv")["notes"], [])
        self.assertIn("look alike", self.result("info", "fullwidth.csv")["notes"][0])

    def test_gzip_hides_neither_format_nor_size(self):
        for name in ("plain.adjlist", "gephi.gexf", "sparse.s6"):
            (self.folder / f"{name}.gz").write_bytes(gzip.compress((INPUTS / name).read_bytes()))
            self.assertEqual(self.size(f"{name}.gz"), (8, 8), name)
        (self.folder / "bomb.gz").write_bytes(gzip.compress(b"a b\n" * 2**18) * 1000)
        self.refused("unpacks to more than the limit of 128 MiB", "info", "bomb.gz")

    def test_a_range_that_links_too_much_is_refused(self):
        self.write("field.csv", "x,y\n" + "".join(f"{i % 300},{i // 300}\n" for i in range(90000)))
        self.refused("more than the limit of 16777216 links", "info", "field.csv", "--range", 1000)

    def test_ids_still_name_labelled_cells(self):
        dot = self.write("named.dot", "graph { a [label=Alder]; a -- b -- c -- d -- a }")
        for name in ("a", "Alder"):
            self.mepcheck("check", dot, *timing(5, 30), "--dead", name)
        self.mepcheck("check", dot, *timing(2, 30), "--pacemakers", "a", "--trace", "run.json", status=1)
        self.assertIn("Alder", self.mepcheck("replay", "run.json", status=1).stdout)
        self.write("log.csv", "time,cell\n0,a\n0.5,b\n0.5,d\n1,c\n30,Alder\n30.5,b\n30.5,d\n31,c\n")
        checked = self.result("conform", "log.csv", "--graph", dot, *timing(5, 30), status=(0, 3))
        self.assertEqual(checked["triggers"], 8)

    def test_sweeps_and_suites_take_the_flags(self):
        swept = self.mepcheck("sweep", "tossim.txt", "--columns", "2,3", *RING_TIMING, status=(0, 1)).stdout
        self.assertIn('"verdict":"unsafe"', swept)
        for columns in ('"2,3"', "[2, 3]"):
            self.write("suite.toml", CASE.replace("ring:4", "tossim.txt") + f'columns = {columns}\nexpect = "unsafe"')
            self.mepcheck("guard", "suite.toml")

    def suite_refused(self, cause, text):
        self.refused(cause, "guard", self.write("suite.toml", text))

    def test_an_error_in_a_suite_names_the_line_of_its_key(self):
        self.refused("wrong-line.toml: line 9: expect", "guard", "wrong-line.toml")
        for key in ('expect = "save"', 'rho = "x"', "rho = 2", "dmin = 3", 'timeout = "soon"', 'engine = "x"',
                    'property = "x"', 'property = "max-skew"', 'dead = ["x"]', 'pacemakers = ["x"]', "seed = -1",
                    "threshold = 0", 'compensation = "x"', 'cell = "absent.so"', 'max-skew = "1ms"', 'tick = "x"'):
            with self.subTest(key):
                self.suite_refused("suite.toml: line 6: ", CASE + key)
                self.suite_refused("suite.toml: line 2: ", f"[defaults]\n{key}\n{CASE}")
        for graph in ("absent.dot", "ring:x", "ring:9..3", "tossim.txt", "isolated.mtx", "-"):
            self.suite_refused("suite.toml: line 2: ", CASE.replace("ring:4", graph))
        for key in ('columns = "x,y"', 'where = "x"', 'graph-format = "x"', 'first-row = "x"', 'recipe = "x"'):
            self.suite_refused("suite.toml: line 6: ", CASE.replace("ring:4", "header.csv") + key)
        self.suite_refused("(tau0 is in line 4, tau1 is in line 5)", CASE.replace("30", "4"))
