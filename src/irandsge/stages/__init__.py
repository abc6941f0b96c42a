"""The workflow's stages. Each module here but `driver` declares one: its files, its jobs and its work."""
