"""From the bytes of a file to rows of text and geometry, and back."""
