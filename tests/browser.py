"""Chromium and JupyterLab, as the book's tests and its benchmark drive them. Nothing leaves this machine."""

import json
import os
import secrets
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager


def open_built_page(page, path):
    """Open a page from disk, and wait for its mathematics and its explorers."""
    page.goto(path.as_uri())
    page.evaluate("window.MathJax?.startup?.promise?.then(() => null)")
    page.wait_for_function("!document.querySelector('.pbpd-explorer:not([data-ready])')")


def readout(explorer):
    """An explorer's readout, as text by name."""
    names, values = (explorer.locator(f".pbpd-readout {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


@contextmanager
def jupyterlab(folder, variables=None):
    """Run `pbpd-lab lab` on 127.0.0.1, with its notebooks and settings in `folder`. Yields its address and token.

    The extension for MyST is off, as it is in most other places.
    """
    token, settings, runtime = secrets.token_hex(16), folder / "settings", folder / "runtime"
    config = {
        "ServerApp": {"ip": "127.0.0.1", "port": 0},
        "LabApp": {
            "expose_app_in_browser": True,
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
    }
    settings.mkdir(parents=True)
    (settings / "jupyter_server_config.json").write_text(json.dumps(config))
    (settings / "labconfig").mkdir()
    (settings / "labconfig/page_config.json").write_text(json.dumps({"disabledExtensions": {"jupyterlab-myst": True}}))
    environment = {name: value for name, value in os.environ.items() if name != "PBPD_LAB_STATIC"}
    environment |= {"JUPYTER_CONFIG_DIR": str(settings), "JUPYTER_RUNTIME_DIR": str(runtime), "JUPYTER_TOKEN": token}
    environment |= {"JUPYTER_DATA_DIR": str(folder / "data"), "IPYTHONDIR": str(folder / "ipython")}
    environment |= variables or {}
    command = [sys.executable, "-m", "pbpd_lab", "lab", folder / "notebooks", "--no-browser"]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            command, env=environment, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + 180
        while not (started := [path for path in runtime.glob("jpserver-*.json") if path.stat().st_size]):
            assert server.poll() is None and time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.2)
        address = f"http://127.0.0.1:{json.loads(started[0].read_text())['port']}"
        try:
            yield address, token
        finally:
            stop = urllib.request.Request(f"{address}/api/shutdown", b"", {"Authorization": f"token {token}"})
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(stop, timeout=60).close()
            server.wait(60)
    finally:
        server.kill()


def open_notebook(page, server, name):
    """Open a notebook in JupyterLab, run all its cells, and scroll to its first widget."""
    address, token = server
    page.set_default_timeout(180_000)
    page.route(lambda url: not url.startswith(f"{address}/"), lambda route: route.abort())
    page.goto(f"{address}/lab/tree/{name}?token={token}")
    panel = "window.jupyterapp?.shell.currentWidget"
    page.wait_for_function(f"{panel}?.sessionContext?.session?.kernel?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    page.evaluate(
        f"""async () => {{
            const notebook = {panel}.content;
            const isWidget = (output) => 'application/vnd.jupyter.widget-view+json' in (output.data ?? {{}});
            const index = notebook.widgets.findIndex((cell) => cell.model.outputs?.toJSON().some(isWidget));
            if (index < 0) throw new Error('The notebook shows no widget.');
            notebook.activeCellIndex = index;
            await notebook.scrollToItem(index, 'center');
        }}"""
    )


def run_notebook(page, server, name):
    """Open and run a notebook. Returns its first explorer."""
    open_notebook(page, server, name)
    explorer = page.locator(".pbpd-explorer").first
    explorer.locator(".pbpd-readout dd").first.wait_for()
    return explorer


CUT_OFF = """() => [...document.querySelectorAll('article')].flatMap((article) => {
    const edge = Math.min(article.getBoundingClientRect().right, document.documentElement.clientWidth);
    const parts = 'table, math, mjx-math, mjx-mtable, mjx-labels, pre, code, img, select, p, li, dt, dd, div, h2, h3';
    const isCut = (part) => {
        const { left, right, width } = part.getBoundingClientRect();
        const isClipped = part.scrollWidth > part.clientWidth + 2 && part.clientWidth;
        const shows = () => part.checkVisibility() && !part.closest('mjx-assistive-mml');
        return width && (left < -1 || right > edge + 1 || isClipped) && shows();
    };
    const cut = [...article.querySelectorAll(parts)].filter(isCut);
    return cut.filter((part) => !cut.some((inner) => inner !== part && part.contains(inner)))
        .map((part) => `${part.localName} in #${part.closest('[id]').id}: ${part.textContent.slice(0, 60)}`);
})"""


def choose_units(page, system):
    """Use the switch, even where it is hidden, as it is in print."""
    page.locator(f".pbpd-units [value={system}]").dispatch_event("click")


def next_frames(page):
    """Wait until the page's scripts have seen a change of size or of medium."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def cut_off(page):
    """What is wider than its box or than the page, and so would be lost on paper, which does not scroll."""
    return page.evaluate(CUT_OFF)
