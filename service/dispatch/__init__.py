"""Where and when a request is computed."""
