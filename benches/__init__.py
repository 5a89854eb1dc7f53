"""PlatoDB beside its peers. Run it with `make bench`; add rows under `groups`."""
