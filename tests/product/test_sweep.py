import json
import time

from support import SOURCE, ProductTest

SWEEP = ["ring:3..5", "--d", 1, "--tau0", "K,L+2", "--tau1", "5,3*tau0+1", "--exact"]


class Sweep(ProductTest):
    def verdicts(self, name):
        rows = [json.loads(line) for line in self.read(name).splitlines()]
        return sorted((row["index"], row["verdict"], str(row.get("settle"))) for row in rows)

    def test_graph6_on_standard_input(self):
        done = self.mepcheck("sweep", "-", "--d", 1, "--recipe", "paper", stdin="Bw\nB?\nBW\n")
        rows = {row["graph"]: row["verdict"] for row in map(json.loads, done.stdout.splitlines())}
        self.assertEqual(rows, {"g6:Bw": "safe", "g6:B?": "skipped", "g6:BW": "safe"})

    def test_fuzzers_run_side_by_side(self):
        done = self.mepcheck("sweep", "ring:5..8", "--d", 1, "--tau0", 3, "--tau1", "20..29", "--engine", "fuzz",
                             "--jobs", 4, status=1)
        self.assertEqual(done.stdout.count('"verdict":"unsafe"'), 40)

    def test_it_resumes_after_kill_9(self):
        sweep = ["sweep", "ring:6", "--d", 1, "--tau0", 7, "--tau1", "15..28", "--exact", "-o", "out.jsonl"]
        process = self.start(*sweep, "--jobs", 1)
        while not (self.folder / "out.jsonl").exists() or self.read("out.jsonl").count("\n") < 2:
            time.sleep(0.005)
        process.kill()
        process.wait()
        kept = self.read("out.jsonl")
        self.write("out.jsonl", kept + kept[:50])  # as if it had died in the middle of a line
        self.mepcheck(*sweep)
        self.assertTrue(self.read("out.jsonl").startswith(kept))
        self.assertEqual([row[0] for row in self.verdicts("out.jsonl")], list(range(14)))

    def test_it_leaves_other_files_alone(self):
        self.mepcheck("sweep", *SWEEP, "-o", "out.jsonl", status=1)
        self.refused("other graphs or flags", "sweep", *SWEEP, "--rho", "0.1", "-o", "out.jsonl")
        self.refused("notes.txt: line 1", "sweep", *SWEEP, "-o", self.write("notes.txt", "mine"))
        self.assertEqual(self.read("notes.txt"), "mine")
        self.refused("--tau1", "sweep", "ring:3", "--d", 1, "--tau0", 4, "--tau1", "many")

    def test_merge_reports_what_is_missing_or_conflicts(self):
        for shard in (1, 3):
            self.mepcheck("sweep", *SWEEP, "--shard", f"{shard}/3", "-o", f"{shard}.jsonl", status=1)
        self.assertIn("shard 2/3", self.mepcheck("merge", "1.jsonl", "3.jsonl", status=3).stderr)
        self.write("forged.jsonl", self.read("1.jsonl").replace('"unsafe"', '"safe"'))
        self.refused("contradicts the one in 1.jsonl", "merge", "1.jsonl", "forged.jsonl")

    def test_the_gnu_parallel_recipe_gives_the_same_results(self):
        self.mepcheck("sweep", *SWEEP, "-o", "whole.jsonl", status=1)
        self.call(SOURCE / "examples/sweep-parallel.sh", 3, "shards", *SWEEP, status=1)
        self.assertEqual(self.verdicts("shards/all.jsonl"), self.verdicts("whole.jsonl"))

    def test_the_slurm_recipe_covers_the_array(self):
        for task in (1, 2):
            self.call("env", f"SLURM_ARRAY_TASK_ID={task}", "SLURM_ARRAY_TASK_COUNT=2",
                      SOURCE / "examples/sweep-slurm.sh", "shards", *SWEEP)
        self.mepcheck("merge", "shards/shard-1.jsonl", "shards/shard-2.jsonl", "-o", "all.jsonl", status=1)
        self.assertEqual(len(self.verdicts("all.jsonl")), 12)
