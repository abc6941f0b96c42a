"""What every layer uses: files, locks, notices, settings and units. It imports no other layer."""
