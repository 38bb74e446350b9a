"""Charts, drawn as SVG on the server by templates/parts/chart.html."""
