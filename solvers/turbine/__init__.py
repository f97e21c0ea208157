"""A wind turbine on the floater: its rotor, its controller and the wind that it sees."""
