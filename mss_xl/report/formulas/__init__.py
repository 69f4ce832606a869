"""Viewer and What-if: sheets that work by formulas alone."""
