from uq.system import *
