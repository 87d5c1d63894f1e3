"""Imports, exports and bulk scans."""
