"""The manual's examples, the notebook and the cluster."""

import doctest
import re
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

import budan


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_a_page_shows_what_python_prints(root, page):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (root / page).read_text(), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert tried > 0
    assert failed == 0


def test_the_docstring_shows_what_python_prints():
    assert doctest.testmod(budan) == (0, 4)


def test_the_notebook_runs_and_shows_mathematics_and_a_plot(root):
    notebook = nbformat.read(root / "examples/tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120).execute()
    shown = [output["data"] for cell in notebook.cells for output in cell.get("outputs", [])]
    assert r"\frac{a}{b + c}" in shown[0]["text/latex"]
    assert shown[1]["text/plain"] == "valid"
    assert r"\frac" in shown[2]["text/latex"]
    assert sum("<img" in data.get("text/html", "") for data in shown) == 2


def test_a_local_dask_cluster_finds_the_optima(root):
    lines = subprocess.check_output([sys.executable, root / "examples/dask_sweep.py"], text=True)
    assert lines.splitlines()[::7] == ["x^4 + y^4 - 1/2*x*y >= -1/32", "x^4 + y^4 - 4*x*y >= -2"]


def test_the_wheel_has_the_command(command):
    assert subprocess.check_output([command, "prove", "-f", "x^2 >= 0"], text=True) == "valid\n"
    assert budan.__version__ in subprocess.check_output([command, "--version"], text=True)
