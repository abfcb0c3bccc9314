"""Results and catalogues as text and as JSON."""
