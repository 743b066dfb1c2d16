"""Fails if some module imports itself in the end, even late or only for its types."""

import sys
from graphlib import CycleError, TopologicalSorter

import grimp

graph = grimp.build_graph("pacecheck", cache_dir=None)
imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
try:
    TopologicalSorter(imports).prepare()
except CycleError as error:
    sys.exit("An import cycle: " + " <- ".join(error.args[1]))
print(f"No import cycle among {len(imports)} modules.")
