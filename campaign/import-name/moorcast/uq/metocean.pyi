from uq.metocean import *
