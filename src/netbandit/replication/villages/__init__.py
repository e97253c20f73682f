"""The village data: finding, verifying and downloading it."""
