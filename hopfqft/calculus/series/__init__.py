"""Power series: of an element, and of a map under convolution."""
