"""Tables and equations for LaTeX, spreadsheets and browsers."""
