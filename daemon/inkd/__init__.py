"""inkd makes paper searchable. The public Python interface is `inkd.client`; the rest is private."""

__version__ = "0.1.0"
