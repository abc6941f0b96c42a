"""The workflow's jobs: read files, call the library, write files."""
