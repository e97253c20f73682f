"""This paper and the league. `results` and `storage` read what the workflow has stored."""
