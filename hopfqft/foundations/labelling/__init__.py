"""The one canonical labelling, of graphs and of the labels that a sum binds."""
