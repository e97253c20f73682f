"""Write Table 2: the size and sparsity of the village networks."""

import numpy as np

from netbandit.basics.files import write_text
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_matrices
from netbandit.replication.tables.latex import tabular

_STATISTICS = {"mean": np.mean, "median": np.median, "std": np.std, "min": np.min, "max": np.max}
_LABELS = {"individuals": "Individuals ($d$)", "sparsity": "Sparsity ($s/d$)"}


def write_table2(villages: str, csv: Output, tex: Output) -> None:
    """Write the table. Sparsity is the largest degree over d, and the deviation divides by n."""
    supports = list(read_matrices(villages).values())
    sizes = np.array([support.shape[0] for support in supports])
    largest_degrees = np.array([np.diff(support.indptr).max() - 1 for support in supports])
    table = {
        name: [float(statistic(values)) for statistic in _STATISTICS.values()]  # type: ignore[operator]
        for name, values in {"individuals": sizes, "sparsity": largest_degrees / sizes}.items()
    }
    header = ["statistic", *_STATISTICS]
    lines = [header, *([name, *map(repr, row)] for name, row in table.items())]
    write_text(csv, "".join(",".join(line) + "\n" for line in lines))
    rows = [[_LABELS[name], *(f"{value:.2f}" for value in row)] for name, row in table.items()]
    write_text(tex, tabular("lrrrrr", [word.capitalize() for word in header], rows))


if __name__ == "__main__":
    run_step(write_table2)
