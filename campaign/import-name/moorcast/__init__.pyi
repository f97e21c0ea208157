from campaign import *

from . import solvers as solvers
from . import uq as uq
