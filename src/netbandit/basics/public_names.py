"""The module that defines each name of the package's top level."""

HOME_OF = {
    "InputError": "netbandit.errors",
    "InputWarning": "netbandit.errors",
    "Network": "netbandit.networks.network",
    "as_network": "netbandit.networks.network",
    "read_network": "netbandit.inputs.network_files",
    "read_history": "netbandit.field.history",
    "make_policy": "netbandit.policies.registry",
    "simulate": "netbandit.simulation.api",
    "evaluate": "netbandit.field.evaluation",
    "Options": "netbandit.basics.options",
    "Policy": "netbandit.policies.base",
    "World": "netbandit.worlds.base",
}
