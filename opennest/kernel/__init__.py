"""The loops that Python cannot run fast enough: C, compiled to one WebAssembly module, and the hosts that run it."""
