"""Each folder includes only those that the architecture page allows it."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Architecture(unittest.TestCase):
    def test_folders_use_only_what_the_page_allows(self):
        page = (ROOT / "docs/architecture.md").read_text("utf-8")
        rows = re.findall(r"^\| `([a-z_]+)` \|[^|]*\|([^|]*)\|$", page, re.MULTILINE)
        allowed = {folder: {folder, *re.findall(r"`(\w+)`", others)} for folder, others in rows}
        self.assertEqual(set(allowed), {p.name for p in (ROOT / "source").iterdir() if p.is_dir()})
        for number, (folder, others) in enumerate(allowed.items()):
            self.assertLessEqual(others, set(list(allowed)[:number + 1]), "a cycle")
            for top in ("source", "include/leapwave"):
                for path in (ROOT / top / folder).rglob("*.*"):
                    used = set(re.findall(r"#include <leapwave/(\w+)/", path.read_text("utf-8")))
                    self.assertLessEqual(used, others, path)

    def test_the_method_leads_to_its_classes(self):
        page = (ROOT / "docs/architecture.md").read_text("utf-8").split("## Folders")[0]
        rows = re.findall(r"^\|[^|]*\| (`[^|]*)\| (`[^|]*)\|$", page, re.MULTILINE)
        self.assertGreater(len(rows), 20)
        for names, files in rows:
            text = "".join((ROOT / "include/leapwave" / file).read_text("utf-8")
                           for file in re.findall(r"`([^`]+)`", files))
            for name in re.findall(r"`(\w+)`", names):
                self.assertRegex(text, rf"(class|struct) {name}\b|\b{name}\(")

    def test_few_folders_know_the_parameters_the_physics_or_the_world(self):
        for words, folders in (
                (r"\bParameters\b", {"input", "driver", "api"}),
                (r"\bSolverSettings\b", {"problem", "input", "solver", "driver"}),
                (r"is_solid|is_elastic|PhysicsKind::", {"problem", "physics", "input", "api"}),
                (r"MPI_COMM_WORLD", {"base"})):
            for top in ("source", "include/leapwave"):
                for path in (ROOT / top).glob("*/**/*.*"):
                    if path.relative_to(ROOT / top).parts[0] not in folders:
                        self.assertNotRegex(path.read_text("utf-8"), words, path)

    def test_const_means_const(self):
        for top in ("source", "include"):
            for path in (ROOT / top).rglob("*.*"):
                # A lambda that is mutable says so in its type, and is no const function.
                self.assertNotRegex(path.read_text("utf-8"), r"const_cast|(?<!\) )mutable\b", path)

    def test_one_file_knows_the_versions_of_deal_ii(self):
        users = [path.name for top in ("source", "include", "tests", "examples", "benchmarks")
                 for path in (ROOT / top).rglob("*.*")
                 if path.suffix in (".h", ".cc") and b"DEAL_II_VERSION" in path.read_bytes()]
        self.assertEqual(users, ["deal_versions.h"])

    def test_links_in_the_manual_lead_somewhere(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            for name, anchor in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text("utf-8")):
                target = page.parent / name
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                if anchor:
                    titles = re.findall(r"^#+ (.*)$", target.read_text("utf-8"), re.MULTILINE)
                    anchors = [re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles]
                    self.assertIn(anchor, anchors, f"{page.name}: {name}")
