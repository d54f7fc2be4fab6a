"""One module for each feature. Its `register(session)` adds a plugin object if the feature is wanted."""
