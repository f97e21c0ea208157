from uq import *
