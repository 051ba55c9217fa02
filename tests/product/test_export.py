import re
from xml.etree import ElementTree

from exports import questions
from support import ProductTest, timing


class Export(ProductTest):
    def test_spin_agrees(self):
        by_dmin = [(["path:2", *timing(3, 6), "--dmin", dmin], dmin == 0) for dmin in (0, 1)]
        for arguments, unsettled in [*by_dmin, *questions(5), (["path:3", *timing(4, 15)], False)]:
            self.mepcheck("export", *arguments, "--format", "promela", "-o", "model.pml")
            report = self.call("spin", "-run", "-O0", "-m1000000", "model.pml").stdout
            self.assertNotIn("too small", report)
            self.assertIn(f"errors: {int(unsettled)}", report, arguments)

    def test_a_promela_signal_arrives_only_within_its_window(self):
        """No known settle time depends on its start, so Spin is asked about the macro itself."""
        model = self.mepcheck("export", "path:2", *timing(5, 16, 2), "--dmin", 1, "--format", "promela").stdout
        macros = "\n".join(line for line in model.splitlines() if re.match(r"#define (D|DMIN|signalling)\b", line))
        checks = "".join(f"t[0] = {age}; assert(signalling(0) == {int(1 <= age <= 2)}); " for age in range(4))
        self.write("window.pml", f"{macros}\nbyte t[1];\ninit {{ {checks} }}\n")
        self.assertIn("errors: 0", self.call("spin", "-run", "-O0", "window.pml").stdout)

    def test_z3_agrees(self):
        for arguments, unsettled in questions(2):
            model = self.mepcheck("export", *arguments, "--format", "smtlib").stdout
            self.assertEqual(self.call("z3", "-in", stdin=model).stdout, "sat\n" if unsettled else "unsat\n", arguments)

    def test_uppaal_follows_its_document_type(self):
        model = self.mepcheck("export", self.hostile_ring(), *timing(5, 16), "--format", "uppaal").stdout
        root = ElementTree.fromstring(model.encode())
        children = {"nta": "declaration (template )+system queries ", "queries": "query ", "query": "formula comment ",
                    "template": "name (location )+init (transition )*", "location": "name (label )?(committed )?",
                    "transition": "source target (label )*"}
        for element in root.iter():
            self.assertRegex("".join(child.tag + " " for child in element), f"^{children.get(element.tag, '')}$")
        code = re.sub("//.*", "", root.findtext("declaration"))
        declared = set(re.findall(r"(?:clock|\]) (\w+)", code))
        for template in root.iter("template"):
            locations = {location.get("id") for location in template.iter("location")}
            self.assertLessEqual({item.get("ref") for item in template.iterfind(".//*[@ref]")}, locations)
            self.assertIn(template.findtext("name"), root.findtext("system"))
        for label in root.iter("label"):
            self.assertIn(label.get("kind"), ("invariant", "guard", "assignment"))
            self.assertLessEqual(set(re.findall(r"[a-z]\w*", label.text)), declared)
