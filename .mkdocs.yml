# The manual as a site: mkdocs build --strict -f .mkdocs.yml
site_name: moorcast
site_description: How likely is this mooring to fail?
docs_dir: docs
site_dir: build/site
use_directory_urls: false # so that the pages also open from a folder

theme:
  name: material
  font: false # the default fonts come from another host
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            preload_modules: [uq, solvers] # campaign and deploy export names from these
            docstring_style: google
            # The fields of a pydantic model are its arguments, but they stand in no signature.
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            separate_signature: true
            merge_init_into_class: true
            filters: ["!^_"]

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Gallery: gallery.md
  - How-to guides:
      - Fit a climate: metocean.md
      - Use a scatter table or a design basis: metocean-tables.md
      - Type in a published model: metocean-published.md
      - Model a floating wind turbine: floating-wind.md
      - Choose a sampling method: sampling.md
      - Use a surrogate: surrogates.md
      - Run and resume a campaign: store.md
      - Run on a cluster: clusters.md
      - Read the report: report.md
      - Judge how sure the answer is: uncertainty.md
      - Size a mooring: sizing.md
      - Assess the whole asset: system.md
  - Theory:
      - Governing equations: equations.md
      - The solver: solver.md
      - The turbine and members: turbine-theory.md
      - The climate model: metocean-theory.md
      - Sampling and estimates: sampling-theory.md
      - Surrogate methods: surrogates-theory.md
  - Reference:
      - Study file and commands: study.md
      - Input files: files.md
      - Checks of hull data: hull-checks.md
      - Metocean records: metocean-records.md
      - Units, axes and directions: conventions.md
      - Python API: api.md
      - Glossary: glossary.md
      - Validation: validation.md
      - Benchmarks: benchmarks.md
      - Limits: limits.md
      - Changelog: changelog.md
      - Architecture: architecture.md
