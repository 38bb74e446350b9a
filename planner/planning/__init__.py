"""The arithmetic: arrays in, arrays out. No SQL, files, clock or printing."""
