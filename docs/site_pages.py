"""A MkDocs hook that makes pages of the files beside docs/, and mends the links between them."""

import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
PAGES = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "LICENSE": "licence.md",
    "NOTICE": "licence.md",
}


def on_files(files, config):
    pages = {page: read(name) for name, page in PAGES.items()}
    pages["licence.md"] = f"# Licence\n\n{read('LICENSE')}\n## Notice\n\n{read('NOTICE')}"
    for page, content in pages.items():
        files.append(File.generated(config, page, content=content))
    return files


def on_page_markdown(markdown, **_):
    """On the site, all pages lie in one folder."""
    return re.sub(
        r"\]\((?:docs/|\.\./)?([\w.-]+)(?=[#)])",
        lambda link: f"]({PAGES.get(link[1], link[1])}",
        markdown,
    )


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")
