"""These words say where a constant comes from, and how well it suits the point where it plays."""

# Sources
SEARCHED = "searched"  # for this very point, by a search whose digest is current
GIVEN = "given"  # by the user
SHIPPED = "shipped"  # with a setting, or with a case of the league
DEFAULT = "default"  # of the policy's own Options

# What the column `tuning` says, beside GIVEN
TUNED_HERE = "tuned here"
TUNED_ELSEWHERE = "tuned elsewhere"
UNTUNED = "untuned"
