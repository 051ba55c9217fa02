"""Bounds K and L on real meshes and on generated data centres."""
import tempfile
from pathlib import Path
from typing import Any

from measure import heading, mepcheck, row, seconds_text

Links = list[tuple[str, str]]


def spine_and_leaf(spines: int, leaves: int) -> Links:
    """The spines are linked in pairs, so the graph is not bipartite."""
    pairs = [(f"spine{spine}", f"spine{spine + 1}") for spine in range(0, spines - 1, 2)]
    return pairs + [(f"spine{spine}", f"leaf{leaf}") for spine in range(spines) for leaf in range(leaves)]


def fat_tree(ports: int) -> Links:
    links = []
    for pod in range(ports):
        for switch in range(ports // 2):
            for port in range(ports // 2):
                links.append((f"upper{pod}_{switch}", f"core{switch}_{port}"))
                links.append((f"upper{pod}_{switch}", f"lower{pod}_{port}"))
                links.append((f"lower{pod}_{switch}", f"host{pod}_{switch}_{port}"))
    return links


def bounds_text(bounds: Any) -> str:
    return str(bounds["lower"]) if bounds["lower"] == bounds["upper"] else f"{bounds['lower']} to {bounds['upper']}"


def show(file: Path) -> None:
    result = mepcheck("info", file, "--json")
    info = result.json()
    row(f"`{file.stem}`", info["cells"], info["links"], bounds_text(info["circumference"]),
        bounds_text(info["longest_path"]), seconds_text(result.seconds), f"{result.megabytes:.0f} MB")


def run(meshes: Path | None) -> None:
    files = sorted(meshes.glob("*.edges")) if meshes else []
    if meshes and not files:
        raise SystemExit(f"{meshes}: no .edges files")
    heading("Graph", "Cells", "Links", "K", "L", "Time", "Peak memory")
    for file in files:
        show(file)
    generated = {"spine-and-leaf-4x40": spine_and_leaf(4, 40), "spine-and-leaf-32x512": spine_and_leaf(32, 512),
                 "fat-tree-16": fat_tree(16)}
    with tempfile.TemporaryDirectory() as folder:
        for name, links in generated.items():
            file = Path(folder) / f"{name}.edges"
            file.write_text("".join(f"{source} {target}\n" for source, target in links))
            show(file)
