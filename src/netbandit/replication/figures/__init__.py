"""The modules here draw the figures from collected results. Nothing here simulates."""

import netbandit.replication.theme  # noqa: F401 (it chooses the backend before Matplotlib loads)
