"""What operators need: keys, CORS, metrics and logs."""
