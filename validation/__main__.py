"""Recomputes docs/validation.md and its figures: `python -m validation`."""

import sys
from pathlib import Path

from validation import coupling, hulls, loads, records, walls

ROOT = Path(__file__).parents[1]

_OPENING = """# Validation

`python -m validation` computes every figure on this page and rewrites it. It needs the SWASH
samples in `../shared`. The tests hold the same comparisons, on smaller cases where these
are slow.
"""

if __name__ == "__main__":
    shared, figures = ROOT.parent / "shared", ROOT / "docs" / "figures"
    if not shared.is_dir():
        sys.exit(f"{shared} is missing. It holds the SWASH samples that are compared.")
    figures.mkdir(exist_ok=True)
    parts = [module.section(shared, figures) for module in (coupling, hulls, loads, walls, records)]
    text = "\n\n".join(part.strip() for part in (_OPENING, *parts))
    (ROOT / "docs" / "validation.md").write_text(text + "\n", "utf-8")
