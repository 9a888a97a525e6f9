"""Headless Chromium, cut off from the network."""

import os
import subprocess

from support.tools import program

FLAGS = """headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update
    disable-sync allow-file-access-from-files dump-dom window-size=1200,900"""


def rendered(page, profile, *flags):
    """The document of a local page after its scripts have run. ``profile`` is a folder for the browser's own files."""
    flags = [*FLAGS.split(), "host-resolver-rules=MAP * ~NOTFOUND", f"user-data-dir={profile}", *flags]
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [program("chromium", "chromium-browser", "google-chrome"), *(f"--{flag}" for flag in flags)]
    return subprocess.run(
        [*command, page.as_uri()], capture_output=True, encoding="utf-8", timeout=120, check=True
    ).stdout
