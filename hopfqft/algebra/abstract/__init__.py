"""The classes that an algebra subclasses, be it one of the package or a plug-in."""
