"""What several analyses of policy use. This folder is no analysis."""
