"""Result files: their names, columns and format versions, and writing and reading them."""
