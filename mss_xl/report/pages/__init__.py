"""One module for each sheet that holds plain values."""
