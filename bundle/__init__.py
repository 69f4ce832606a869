"""The portable Windows bundle."""
