"""The notation of special functions."""
