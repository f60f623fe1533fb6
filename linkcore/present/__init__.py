"""What all studies share in showing results: number formats, the verdict in words, chart style, maps and PNG."""
