"""Getting the course to a student: `relkit lab`, updates, merging on a hub, and the server's hook."""
