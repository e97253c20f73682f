"""The modules here check the paper's claims statistically, by the rules in docs/methods.md."""
