"""Start here. Sets up a virtual environment in .venv, then runs a command in it.

python run.py book             build the book and open it
python run.py lab              open the chapters in JupyterLab
python run.py notebooks DIR    write the chapters as notebooks
python run.py assignments ...  write an assignment for each student
python run.py pdf              print the book to one file
python run.py test             run all the tests
python run.py quick            run the quick ones, which do not build the book
python run.py benchmark        measure speed
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Each command's module, and what it needs installed.
COMMANDS = {
    "book": (["pbpd_lab", "book"], "."),
    "lab": (["pbpd_lab", "lab"], "."),
    "notebooks": (["pbpd_lab", "notebooks"], "."),
    "pdf": (["pbpd_lab", "pdf"], "."),
    "assignments": (["pbpd_lab", "assignments"], "."),
    "test": (["pytest"], ".[test]"),
    "quick": (["pytest", "--quick", "--numprocesses=auto", "--maxprocesses=4"], ".[test]"),
    "benchmark": (["benchmarks"], ".[test]"),
}


def set_up(target: str) -> None:
    """Install `target`, at the tested versions, unless these very ones have been installed from this very folder."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    fingerprint = hashlib.sha256(wanted + os.fsencode(ROOT) + target.encode())
    stamp = ENVIRONMENT / f"installed-{fingerprint.hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up .venv. This takes a minute or two, the first time only.", flush=True)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--constraint", "constraints.txt", "--editable", target]
    if subprocess.call(install, cwd=ROOT):
        sys.exit("The installation failed; see pip's message above. Check the network, then run this again.")
    stamp.touch()


def main(command: str = "", *arguments: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file must speak to older Pythons)
        sys.exit(f"pbpd-lab needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if command not in COMMANDS:
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    module, target = COMMANDS[command]
    set_up(target)
    running = subprocess.Popen([PYTHON, "-m", *module, *arguments], cwd=None if target == "." else ROOT)
    # Ctrl+C reaches the command too. It needs time to finish a file, or to ask whether to stop Jupyter.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return running.wait()


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
