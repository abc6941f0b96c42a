"""Pages, tables and figures as plain data, and the files that they become. It knows no economics."""
