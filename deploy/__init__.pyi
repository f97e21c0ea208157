from .cluster import Cluster as Cluster
from .cluster import Jobs as Jobs
from .errors import ClusterError as ClusterError
from .errors import InputError as InputError
from .opening import open_cluster as open_cluster
from .profiles import Profile as Profile
from .profiles import load_profile as load_profile
