"""plan.html. The folder leaflet holds the release 1.9.4 of Leaflet, unchanged."""
