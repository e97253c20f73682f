"""The modules here write the report as one self-contained HTML page."""
