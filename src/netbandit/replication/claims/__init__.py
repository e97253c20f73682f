"""Statistical checks of the paper's claims. docs/claims.md states the rules."""
