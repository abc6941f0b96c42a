"""Where a grid's tables, headings and series are."""
