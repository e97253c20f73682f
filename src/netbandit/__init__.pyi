from .basics.options import Options as Options
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning
from .field.evaluation import evaluate as evaluate
from .field.history import read_history as read_history
from .field.live_policy import make_policy as make_policy
from .inputs.network_files import read_network as read_network
from .networks.network import Network as Network
from .networks.network import as_network as as_network
from .policies.base import Policy as Policy
from .simulation.api import simulate as simulate
from .worlds.base import World as World

__version__: str
