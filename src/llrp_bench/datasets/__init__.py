"""The instances that have names: the catalogue, the demo set, downloads and instance sets."""
