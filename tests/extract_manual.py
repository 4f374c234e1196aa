"""Copy the examples of the README and the manual into files for Sage's doctester, at the same line numbers."""

import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def examples(page):
    """Yield the lines of a page, blank outside the blocks that start with a prompt."""
    inside = False
    for line in page.read_text(encoding="utf-8").splitlines():
        inside = (inside or line.startswith("sage: ")) and not line.startswith("```")
        yield line if inside else ""


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = "\n".join(examples(page))
        if text.strip():
            (folder / f"{page.stem}.py").write_text(f"r'''{text}\n'''\n", encoding="utf-8")
