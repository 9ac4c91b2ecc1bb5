"""Whole checkouts of public projects, as their developers have them.

Rules are chosen on CHOSEN_ON alone, so that KEPT_OUT stays a fair test.
"""

import subprocess
from pathlib import Path

from . import order, setup

CHOSEN_ON = {
    "AntennaPod/AntennaPod": "b7ee12ccfc026b7fe6ca7206a925a05a23e15cca",
    "BookStackApp/BookStack": "6f1c54d018f7d55301eb4c31055b04769f5924d7",
    "caddyserver/caddy": "0cf03d32f7d99cf160d5375e8a40fbe3d910d515",
    "excalidraw/excalidraw": "4872083c044491b6d5c96ae134a75464f96d6831",
    "google/gson": "9835b6f90192f79cdf5300c528fc6212455fb6c1",
    "helix-editor/helix": "079a789e8cb08ead67f19e1971a1b7438b37354b",
    "mealie-recipes/mealie": "b5643a9399465d8b4ea339e7a6639df2d697741b",
    "scrapy/scrapy": "11079cb1c85b9e75a39a7269943c69d1a975d485",
    "tmux/tmux": "c1f947a3c5bc72a40c32dead736f84c4628791ec",
}
KEPT_OUT = {
    "TeamNewPipe/NewPipe": "79767f95f7611c79891828383d7adbf6d3a8ac0b",
    "htop-dev/htop": "1a4504c0c6a74ecd7f2eb1c17c22750c55f555ff",
    "jesseduffield/lazygit": "ea916395469808d37d726ae183fa40fd575a9d8a",
    "koel/koel": "41cab99feeaf59b139699403fdfd41f0a280fb39",
    "miniflux/v2": "106cdd09e1557222303f3ed1376e1dadf0638621",
    "nushell/nushell": "3e1172d43cabb34afb798dfc9d8724839e18fe85",
    "outline/outline": "d77dcdf853868c5d5fe125c895c9b71f0eff5c68",
    "paperless-ngx/paperless-ngx": "b0e0e8a35373a5d9d588a507cb63c79e50a23403",
}
HEADS = CHOSEN_ON | KEPT_OUT
HALVES = {"fit": CHOSEN_ON, "kept-out": KEPT_OUT}


def folder_of(repository: str) -> Path:
    """With the pinned commit checked out."""
    folder = order.cloned(repository, setup.STORE / "checkouts")
    if not (folder / ".git" / "index").exists():
        setup.git(folder, "reset", "-q", HEADS[repository])
        subprocess.run(["git", "checkout-index", "-a", "-u", "-q"], cwd=folder, check=False)
    return folder
