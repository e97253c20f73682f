"""Find, verify and download the village data."""
