"""Where the chunks of a run are kept and worked on: in threads here, or on a Dask cluster."""
