import runpy
from pathlib import Path


def test_the_page_of_options_is_current():
    maker = runpy.run_path(str(Path(__file__).resolve().parent.parent / "docs/make_options.py"))
    assert maker["PAGE"].read_text(encoding="utf-8") == maker["page"](), "run `python3 docs/make_options.py`"
