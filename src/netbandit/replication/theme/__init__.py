"""Set Matplotlib up with our theme and the user's style, or refuse that style."""

import os
import sys

if "matplotlib" not in sys.modules:
    # Figures go straight to files. A notebook's backend need not even be installed here.
    os.environ["MPLBACKEND"] = "agg"
