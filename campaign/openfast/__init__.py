"""A study written from an OpenFAST or FAST v8 model."""
