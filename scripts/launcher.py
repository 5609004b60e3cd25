"""What run.py does. It uses only the standard library."""

import hashlib
import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NEWEST_PINNED_PYTHON = (3, 13)
"""constraints.txt is known to install up to this version. A later one gets the newest packages that fit it."""
TELL_EVERY_S = 8.0
_INSTALL_INPUTS = ("pyproject.toml", "constraints.txt", "package.json", "scripts/hatch_build.py")
_SIDE_BY_SIDE = ("--numprocesses=logical", "--maxprocesses=4", "--dist=loadgroup", "--no-loadscope-reorder")
"""tests/conftest.py says which tests share a process, and in what order they start."""


def main(arguments: list[str], root: Path = ROOT) -> int:
    command = arguments[0] if arguments else None
    try:
        if command == "install" or not is_installed(root, dev=command == "test"):
            install(root, dev=command in ("test", "install"))
        if command == "install":
            return 0
        if command == "test":
            return subprocess.call([program(root, "python"), "-m", "pytest", *_SIDE_BY_SIDE, *arguments[1:]], cwd=root)
        return _hand_over([program(root, "domes"), *arguments])
    except KeyboardInterrupt:
        return 130


def program(root: Path, name: str) -> str:
    return str(root / ".venv" / (f"Scripts/{name}.exe" if sys.platform == "win32" else f"bin/{name}"))


def is_installed(root: Path, dev: bool) -> bool:
    """Whether .venv was installed in this folder, from these files, with all that is needed."""
    stamp = _stamp(root)
    if not (stamp.is_file() and all(os.path.exists(program(root, name)) for name in ("python", "domes"))):
        return False
    return stamp.read_text() in (_state(root, True), _state(root, dev))


def install(root: Path, dev: bool) -> None:
    python = program(root, "python")
    _say(f"Installing DOMES into {root / '.venv'}. The first time takes a few minutes.")
    if not _passes(python, "import pip, sys; assert sys.version_info >= (3, 11)"):
        _say("Making a Python environment of its own")
        # Only a folder that is an environment is emptied.
        clear = ["--clear"] if (root / ".venv" / "pyvenv.cfg").is_file() else []
        if subprocess.call([sys.executable, "-m", "venv", *clear, str(root / ".venv")], stdout=sys.stderr):
            sys.exit("Python could not make the folder .venv. On Debian or Ubuntu, install the package python3-venv.")
    _stamp(root).unlink(missing_ok=True)
    pinned = _passes(python, f"import sys; assert sys.version_info[:2] <= {NEWEST_PINNED_PYTHON}")
    options = [
        "--disable-pip-version-check",
        "--progress-bar=off",
        *(["--constraint", "constraints.txt"] if pinned else []),
    ]
    pip = [python, "-m", "pip", "install", *options, "--editable", ".[dev]" if dev else "."]
    if _follow(pip, root):
        sys.exit("The installation failed: see the lines above. Check the internet connection, and run this again.")
    _stamp(root).write_text(_state(root, dev))
    _say("DOMES is installed.")
    if not (root / "assets" / "vendor" / "leaflet.js").is_file():
        advice = "Run `python run.py install` to try again."
        print(f"The map's libraries could not be fetched, so the map needs the internet. {advice}", file=sys.stderr)


def _say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)


def _follow(pip: list[str], root: Path) -> int:
    """Run pip, and say every few seconds what it is at. Its own lines are hundreds, and then none for a minute."""
    began, lines = time.monotonic(), list[str]()
    environment = os.environ | {"PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(pip, cwd=root, env=environment, stdout=subprocess.PIPE, text=True, errors="replace") as child:

        def read() -> None:
            for line in child.stdout or ():
                lines.append(line.strip())

        reader = threading.Thread(target=read, daemon=True)
        reader.start()
        while reader.is_alive():
            minutes, seconds = divmod(round(time.monotonic() - began), 60)
            _say(f"  {minutes}:{seconds:02d}  {_doing(lines[:])}")
            reader.join(TELL_EVERY_S)
    if child.returncode:
        _say("\n".join(lines[-20:]))
    return child.returncode


def _doing(lines: list[str]) -> str:
    for line in lines:
        if line.startswith("Installing collected packages:"):
            return f"Unpacking {line.count(',') + 1} packages, the last and longest step"
    fetched = [found[1] for line in lines if (found := re.match(r"Collecting ([\w.-]+)", line))]
    return (
        f"Fetching package {len(fetched)}: {fetched[-1]}" if fetched else "Preparing, and fetching the map's libraries"
    )


def _stamp(root: Path) -> Path:
    return root / ".venv" / "domes-installed.txt"


def _state(root: Path, dev: bool) -> str:
    digest = hashlib.sha256(os.fsencode(root))
    for name in _INSTALL_INPUTS:
        digest.update((root / name).read_bytes())
    return f"{digest.hexdigest()} {'dev' if dev else 'app'}"


def _passes(python: str, code: str) -> bool:
    try:
        return subprocess.run([python, "-c", code], capture_output=True).returncode == 0
    except OSError:
        return False


def _hand_over(command: list[str]) -> int:
    """Let the command have the terminal, Ctrl+C and the exit status."""
    if sys.platform != "win32":
        os.execv(command[0], command)
    child = subprocess.Popen(command)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # The child got it too, and may be writing its best plan.
