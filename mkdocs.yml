site_name: xladdin
site_description: Life-insurance risk as worksheet formulas
use_directory_urls: false  # so that the site also opens from a folder
exclude_docs: |
  *.py
  __pycache__/

nav:
  - Overview: index.md
  - Start:
      - install.md
      - it-department.md
      - tutorial.md
      - Auf Deutsch: erste-schritte.md
      - upgrading.md
  - One contract:
      - methods.md
      - formulas.md
  - The year-end close:
      - close.md
      - policy-file.md
      - basis.md
      - trace.md
      - portfolios.md
  - assets-and-liabilities.md
  - solvency.md
  - Research models:
      - stochastic.md
      - longevity.md
  - Reference:
      - data-files.md
      - recalculation.md
      - python.md
      - errata.md
      - benchmarks.md
  - The project:
      - contributing.md
      - architecture.md
      - licence.md

theme:
  name: material
  font: false  # fonts would come from the network
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

hooks: [docs/site_pages.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
