- id: boarding-sym
  name: boarding-sym
  description: Proofread the formulas of LaTeX, Markdown, notebook, reStructuredText and PreTeXt files
  entry: boarding-sym check --force-exclude
  language: python
  files: (?i)\.(tex|ltx|latex|md|markdown|mmd|qmd|rmd|myst|ipynb|rst|rest|ptx)$
  # One run uses every core, and reads a chapter through the main file that includes it.
  require_serial: true
