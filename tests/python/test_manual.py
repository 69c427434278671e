"""The runner of the manual's examples must fail when a page is wrong. .ci/manual runs it on the manual itself."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import REPOSITORY


def follow(page: Path, text: str) -> tuple[int, str]:
    page.write_text(text)
    ended = subprocess.run(
        [sys.executable, REPOSITORY / "tests/manual/run.py", page], capture_output=True, text=True, timeout=100
    )
    return ended.returncode, ended.stdout + ended.stderr


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("Run\n\n    qcds status\n", "page.md:3: an indented block"),
        ("```\nqcds status\n```\n", "page.md:1: a block in '' cannot be run"),
        ("```text\nqcds status\n```\n", "a text block holds a command"),
        ("<!-- not run: it fails -->\n```sh\nfalse\n```\n", "is no mark"),
        ("<!-- run by: .ci/absent -->\n```sh\nfalse\n```\n", "is no mark"),
        ("<!-- not run: needs root -->\n\nText.\n\n```sh\nfalse\n```\n", "does not stand right before"),
        ("```sh\nfalse\ntrue\n```\n", "page.md:1: a command ended with status 1"),
        ("<!-- prints: accuracy from 0.7 to 0.8 -->\n```sh\necho accuracy 0.36\n```\n", "accuracy is 0.36"),
        ("```toml\n[device]\nt9_us = 1\n```\n", "device.t9_us"),
    ],
)
def test_a_wrong_page_fails(tmp_path: Path, text: str, complaint: str) -> None:
    status, output = follow(tmp_path / "page.md", text)
    assert status == 1 and complaint in output, output


def test_examples_share_a_folder_and_a_marked_one_is_listed(tmp_path: Path) -> None:
    blocks = ["```sh\necho share 0.5 >kept\n```", "<!-- not run: needs root -->\n```sh\nfalse\n```"]
    blocks += ["<!-- prints: share from 0.4 to 0.6 -->\n```sh\ncat kept\n```"]
    status, output = follow(tmp_path / "page.md", "\n\n".join(blocks))
    assert status == 0 and "page.md:6, needs root" in output, output
