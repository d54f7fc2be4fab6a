"""The run on disk: results, evidence and checksums."""
