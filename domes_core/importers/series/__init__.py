"""Weather, meter and price files to hourly series."""
